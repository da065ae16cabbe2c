package curve

import (
	"slices"
	"testing"

	"mcsched/internal/model"
)

func TestCurvesOfASmallSet(t *testing.T) {
	tasks := model.Set{model.HI(10, 6, 2, 7).Due(4), model.LO(10, 10, 3)}
	curves := Of(t.Context(), model.Continuous(tasks))
	if len(curves) != 2 {
		t.Fatalf("got %+v", curves)
	}
	lo, hi := curves[0], curves[1]
	startsRight := slices.Equal(lo.Rises[:2], []Point{{4, 2}, {10, 5}})
	if lo.Overloaded || lo.Tightest.Demand*2 != lo.Tightest.Length || !startsRight {
		t.Errorf("LO mode: %+v", lo)
	}
	if !hi.Overloaded || hi.Tightest != (Point{6, 7}) || hi.End != (Point{7, 7}) {
		t.Errorf("HI mode: %+v", hi)
	}
}

func TestAModeWithoutDemandHasNoCurve(t *testing.T) {
	curves := Of(t.Context(), model.Continuous(model.Set{model.LO(10, 10, 3)}))
	if len(curves) != 1 || curves[0].Mode != model.ModeLO {
		t.Errorf("got %+v", curves)
	}
}
