package general

import (
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

func discrete(s model.System) model.Problem { return model.Discrete(nil).WithSystem(s) }

func continuous(s model.System) model.Problem { return model.Continuous(nil).WithSystem(s) }

// theorem is Check without the shortcut through plain EDF. It also returns a violation, if that is why it fails.
func theorem(p model.Problem) (passes bool, violation *box) {
	meter := testsets.Meter()
	if _, ok := checkEachMode(meter, p); !ok {
		return false, nil
	}
	s := newScan(meter, p)
	if found, fails := s.Violation(0); fails {
		return false, &found
	}
	s.Confirm()
	return true, nil
}

// nearTheSwitch draws a system whose premises hold, so that the switch decides.
func nearTheSwitch(seed uint64, allowed model.Features, maxPeriod Time) model.System {
	random := testsets.Random(seed)
	for {
		s := testsets.SmallSystem(random, testsets.SomeFeatures(random)&allowed, 4, maxPeriod)
		_, ok := checkEachMode(testsets.Meter(), discrete(s))
		if ok && !FitsAtLargest(testsets.Meter(), discrete(s)) {
			return s
		}
	}
}

func TestThePremisesAreThoseWritten(t *testing.T) {
	t.Parallel()
	held := 0
	for seed := range uint64(testsets.Count(6000)) {
		random := testsets.Random(seed)
		s := testsets.SmallSystem(random, testsets.SomeFeatures(random), 3, 6)
		for begun, p := range []model.Problem{continuous(s), discrete(s)} {
			_, got := checkEachMode(testsets.Meter(), p)
			want := newLiteral(s, Time(begun)).premisesHold(100) // The hyperperiod is at most 60.
			if got && !want || want && !got && len(s.AllSections()) < 3 {
				t.Fatalf("%v: the premises hold: %t, want %t", s, got, want)
			}
			if got {
				held++
			}
		}
	}
	if held == 0 {
		t.Error("they never held")
	}
}

// With sections the scan bounds the best choice of holders, so it may refuse a few more.
func TestTheScanFindsTheViolationsOfTheTheorem(t *testing.T) {
	t.Parallel()
	const limit = 45
	sets := testsets.Count(4000)
	passed, lost := 0, 0
	for seed := range uint64(sets) {
		s := nearTheSwitch(seed, model.GeneralModel, 10)
		x := newLiteral(s, 1)
		passes, violation := theorem(discrete(s))
		if passes {
			passed++
			if !x.passes(limit) {
				t.Fatalf("%v has a violation that the scan does not find", s)
			}
			continue
		}
		at := violation.Switch.Low
		if x.isViolation(at, violation.Threshold.Low, violation.Start.High-at) {
			continue
		}
		if len(s.AllSections()) == 0 {
			t.Fatalf("%v: %+v is no violation", s, *violation)
		}
		if x.passes(limit) {
			lost++
		}
	}
	if passed < sets/10 || passed > sets*9/10 || lost > passed/100 {
		t.Errorf("of %d sets %d pass, and %d more would with the best choice of holders", sets, passed, lost)
	}
}

func TestAPassInContinuousTimeHoldsBetweenTheTicks(t *testing.T) {
	t.Parallel()
	passed := 0
	for seed := range uint64(testsets.Count(1500)) {
		s := nearTheSwitch(seed, model.GeneralModel, 8)
		if passes, _ := theorem(continuous(s)); !passes {
			continue
		}
		passed++
		if !newLiteral(s.Scaled(3), 0).passes(60) {
			t.Fatalf("%v has a violation at a third of a tick", s)
		}
	}
	if passed == 0 {
		t.Error("no set passed")
	}
}

func TestTheWorkFollowsJobsAndNotTicks(t *testing.T) {
	t.Parallel()
	const fine, mostTimesTheWork = 1_000_000_007, 200
	for seed := range uint64(testsets.Count(2000)) {
		s := nearTheSwitch(seed, model.GeneralModel, 12)
		meter := testsets.Meter()
		coarse := Check(meter, continuous(s))
		allowance := mostTimesTheWork * max(meter.Spent(), 10_000)
		for _, p := range []model.Problem{continuous(s.Scaled(fine)), discrete(s.Scaled(fine))} {
			got := meter.Decide(allowance, func() model.Outcome { return Check(meter, p) })
			if got.Reason == model.BudgetExhausted || coarse.Verdict == model.Schedulable && got.Reason != "" {
				t.Errorf("%v in a finer unit, with continuous time %t: %s", s, p.Continuous, got.Reason)
			}
		}
	}
}

func TestTheSearchFindsDeadlinesWheneverAnyPass(t *testing.T) {
	t.Parallel()
	tightened := 0
	for seed := range uint64(testsets.Count(3000)) {
		s := nearTheSwitch(seed, model.GeneralModel, 10)
		for _, p := range []model.Problem{discrete(s), continuous(s)} {
			passes := func(p model.Problem) bool { return Check(testsets.Meter(), p).Verdict == model.Schedulable }
			got := Search(testsets.Meter(), p)
			if got.Verdict == model.Schedulable {
				if !passes(p.With(s.Tasks.WithVirtuals(got.Virtuals))) {
					t.Fatalf("%v: %v do not pass", s, got.Virtuals)
				}
				if !passes(p.With(s.Tasks.Untightened())) {
					tightened++
				}
			} else if got.Reason != model.NoDeadlinesPass || testsets.AnyChoice(p, passes) {
				t.Fatalf("%v is lost, with continuous time %t: %s", s, p.Continuous, got.Reason)
			}
		}
	}
	if tightened == 0 {
		t.Error("no set needed tightening")
	}
}
