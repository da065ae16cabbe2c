package mcsched_test

import (
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

func setOfTable(t *testing.T, table string) task.Set {
	t.Helper()
	set, err := mcsched.Read(strings.NewReader(table), mcsched.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestInterruptsThatOverloadTheProcessorFailWithNoTask(t *testing.T) {
	set := setOfTable(t, "# mcsched: top_priority=largest\nname,interrupt,period,wcet\ni,true,10,6\nj,true,10,6\n")
	for _, name := range append([]string{"window", "exact"}, priorityTests...) {
		r, err := mcsched.Check(t.Context(), set, mcsched.Options{Test: name, Time: mcsched.Discrete})
		if err != nil || r.Verdict != mcsched.Infeasible {
			t.Errorf("the test %s: got %s, %v", name, r.Verdict, err)
		}
	}
	for _, name := range append([]string{"edf", "exhaustive-exact"}, priorityTests...) {
		r, err := mcsched.Analyze(t.Context(), set, mcsched.Options{Algorithm: name, Time: mcsched.Discrete})
		if err != nil || r.Verdict != mcsched.Infeasible {
			t.Errorf("the algorithm %s: got %s, %v", name, r.Verdict, err)
		}
	}
}

// As written, the reach of a gives b a bound of 827. Release 86990cc cut the deadline, and proved 793.
func TestALongDeadlineAboveLosesNoProofByAMCMax(t *testing.T) {
	set := setOfTable(t, `# mcsched: top_priority=smallest
name,criticality,period,deadline,wcet_lo,wcet_hi,priority
a,HI,188,367,22,56,2
b,HI,1165,822,180,211,4
c,LO,479,474,81,,3
d,LO,175,115,52,,1
`)
	for _, responses := range []bool{false, true} {
		found, err := mcsched.Analyze(t.Context(), set, mcsched.Options{Algorithm: "amc-max", Responses: responses})
		if err != nil {
			t.Fatal(err)
		}
		judged, err := mcsched.Check(t.Context(), set, mcsched.Options{Test: "amc-max", Responses: responses})
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range []mcsched.Result{found, judged} {
			if r.Verdict != mcsched.Schedulable || r.Tasks[1].ResponseHI.Compare(task.Ticks(793)) != 0 {
				t.Errorf("with responses %t: got %s, %+v", responses, r.Verdict, r.Tasks)
			}
		}
	}
}

func TestJitterUpToTheDeadlineIsBlamedWithoutAnEmptyInterval(t *testing.T) {
	set := setOfTable(t, "name,period,deadline,jitter,wcet\na,10,5,5,1\n")
	r, err := mcsched.Analyze(t.Context(), set, mcsched.Options{})
	if err != nil || !strings.HasSuffix(r.Message, "leaves no time for its budget of 1 before its deadline of 5.") {
		t.Errorf("got %q, %v", r.Message, err)
	}
}
