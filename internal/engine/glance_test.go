package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"mcsched/internal/analysis/search"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// oddProblem has any features, on a tick that need not divide its times.
func oddProblem(random *rand.Rand) model.Problem {
	features := testsets.SomeFeatures(random)
	system := testsets.SmallSystem(random, features, 5, 30)
	switch random.IntN(3) {
	case 0:
		system = model.System{Tasks: testsets.SmallFitting(random, 6, 30)}
	case 1:
		system = testsets.SmallModeSystem(random, features|testsets.SomeModeFeatures(random), 5, 30)
	}
	// With fine times, the complete search does not go first.
	scale := []model.Time{1, 1009, 1_000_000_007}[random.IntN(3)]
	p := model.Continuous(nil).WithSystem(system.Scaled(scale))
	p.Tasks = p.Tasks.Untightened()
	p.Tick = []model.Time{1, 1, 3, scale, scale/7 + 1}[random.IntN(5)]
	p.Rounded = random.IntN(4) == 0
	if scale > 1 && random.IntN(4) == 0 {
		p = p.Charged(model.Overheads{ContextSwitch: scale / 100, Release: scale / 200, ModeSwitch: scale / 10})
	}
	return p
}

// checkDeadlines fails unless a pass has deadlines that can be set, and that pass the whole test.
func checkDeadlines(t *testing.T, p model.Problem, outcome model.Outcome) {
	t.Helper()
	tuned := p.With(p.Tasks.WithVirtuals(outcome.Virtuals))
	for _, task := range tuned.Tasks {
		isSet := task.Gap() > 0 && task.Virtual > 0 && task.RunsIn(1)
		isOnTick := task.Virtual%p.Tick == 0 || task.Virtual == task.Period || task.Middles() > 0
		if task.Gap() != 0 && !(isSet && isOnTick) {
			t.Fatalf("%+v cannot be set with the tick %d", task, p.Tick)
		}
	}
	if got := WindowTest.Alone(t.Context(), tuned); got.Verdict != model.Schedulable {
		t.Fatalf("%+v: got %+v", tuned, got)
	}
}

// checkGlances returns how many pass with some deadline tightened.
func checkGlances(t *testing.T, p model.Problem) (tightened int) {
	t.Helper()
	for stance := range search.Stances() {
		glance := p
		glance.Glance = 1 + stance
		outcome := Auto.Alone(t.Context(), glance)
		if outcome.Verdict == model.Schedulable && !slices.Equal(outcome.Virtuals, p.Tasks.Virtuals()) {
			checkDeadlines(t, p, outcome)
			tightened++
		}
		if p.Features().Has(model.MoreLevels) { // Its glances are all alike.
			break
		}
	}
	if tightened == 0 {
		return 0
	}
	outcome := Auto.Alone(t.Context(), p)
	if outcome.Verdict != model.Schedulable {
		t.Fatalf("a glance proves %+v, and the search gives %+v", p, outcome)
	}
	checkDeadlines(t, p, outcome)
	return tightened
}

func TestWhatAGlanceProvesTheTestAndTheSearchProve(t *testing.T) {
	tightened := 0
	for seed := range testsets.Count(1000) {
		tightened += checkGlances(t, oddProblem(testsets.Random(uint64(seed))))
	}
	if tightened == 0 {
		t.Error("no glance tightened a deadline")
	}
}

func TestWhatAGlanceProvesOfALargeSetTheTestAndTheSearchProve(t *testing.T) {
	tightened := 0
	for k, tasks := range testsets.DrawFitting(t, testsets.Industrial(30), testsets.Count(30)) {
		plain := model.Continuous(tasks)
		plain.Tick = 1000
		real := model.Continuous(nil).WithSystem(testsets.RealSystem.AddTo(slices.Clone(tasks), 1, uint64(k)))
		tightened += checkGlances(t, plain) + checkGlances(t, real)
	}
	if tightened == 0 {
		t.Error("no glance tightened a deadline")
	}
}

func TestALargeSetIsGivenUpSoonUnlessMoreEffortIsAsked(t *testing.T) {
	var brief, patient int64
	for _, tasks := range testsets.DrawFitting(t, testsets.Industrial(30), 40) {
		p := model.Continuous(tasks)
		meter := testsets.Meter()
		if outcome := Auto.Spending(meter, p); outcome.Verdict == model.Schedulable {
			continue
		} else if outcome.Overload == nil {
			t.Errorf("%+v is not explained", outcome)
		}
		p.Effort = 2
		longer := testsets.Meter()
		if Auto.Spending(longer, p).Reason == model.BudgetExhausted {
			brief, patient = brief+meter.Spent(), patient+longer.Spent()
		}
	}
	if brief == 0 || patient < 4*brief {
		t.Errorf("giving up took %d units, and %d with twice the effort", brief, patient)
	}
}
