package margin

import (
	"slices"
	"testing"

	"mcsched/internal/testsets"
)

// holdsUpTo is a test that is not monotone: it fails in some holes below its figure.
func holdsUpTo(figure int64, holes ...int64) claim {
	return claim{figure, func(rung int64) bool { return rung <= figure && !slices.Contains(holes, rung) }}
}

func TestACommonFigureAvoidsTheHolesOfEveryTest(t *testing.T) {
	random := testsets.Random(1)
	lowered := 0
	for range testsets.Count(300) {
		var all claims
		for range 3 {
			figure := 1 + random.Int64N(8)
			all.list = append(all.list, holdsUpTo(figure, random.Int64N(figure), random.Int64N(figure)))
		}
		failsAt := func(rung int64) bool {
			return slices.ContainsFunc(all.list, func(c claim) bool { return !c.holds(rung) })
		}
		least := all.list[all.least()].rung

		rung, binding := all.factor(t.Context())
		switch {
		case rung > 0 && failsAt(rung):
			t.Fatalf("the factor %d is not proved", rung)
		case !failsAt(least) && rung != least:
			t.Fatalf("got %d, though all hold at %d", rung, least)
		case all.list[binding].holds(rung + 1):
			t.Fatalf("claim %d does not bind at %d", binding, rung)
		case rung < least:
			lowered++
		}
		if share, _ := all.share(t.Context()); failsAt(max(0, share)) != (share == unbounded) {
			t.Fatalf("the share is %d", share)
		}
	}
	if lowered == 0 {
		t.Error("no figure fell in a hole")
	}
}

func TestAClaimWithoutAFigureBindsOnlyWhereItFails(t *testing.T) {
	for reach, want := range map[int64]int64{0: 0, 4: 4, 9: 7} {
		all := claims{list: []claim{holdsUpTo(7), {unbounded, holdsUpTo(reach).holds}}}
		if rung, binding := all.factor(t.Context()); rung != want || (binding == 1) != (want < 7) {
			t.Errorf("up to %d: got %d, bound by %d", reach, rung, binding)
		}
	}
}
