package mcsched_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

func readTable(t *testing.T, text string) task.Set {
	t.Helper()
	set, err := mcsched.Read(strings.NewReader(text), mcsched.ReadOptions{Name: "tasks.csv"})
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func verdictOf(t *testing.T, set task.Set, options mcsched.Options) mcsched.Result {
	t.Helper()
	result, err := mcsched.Analyze(t.Context(), set, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// provedAsWritten fail once they are rounded.
var provedAsWritten = map[string]string{
	"full load": "name,rate_hz,wcet_ms\nvideo,30,10\naudio,70,10\n",
	"a short deadline": "name,period,deadline,wcet\n" +
		"video,30Hz,,10ms\naudio,70Hz,,9.5ms\npoll,100ms,99ms,3.5ms\n",
	"a tightened deadline": "name,criticality,period,wcet_lo,wcet_hi\n" +
		"pilot,HI,30Hz,10ms,11ms\nlog,LO,140Hz,5ms,\n",
	"no common quantum": "name,period,wcet\n" +
		"a,2.000000000000000006,1.000000000000000003\nb,6.000000000000000014,3.000000000000000007\n",
}

func TestASetProvedAsWrittenWorksWithEveryCommand(t *testing.T) {
	for name, text := range provedAsWritten {
		t.Run(name, func(t *testing.T) {
			set, options := readTable(t, text), mcsched.Options{}
			result := verdictOf(t, set, options)
			if result.Verdict != mcsched.Schedulable || !strings.Contains(result.Message, "The proof") {
				t.Fatalf("analyze: %+v", result)
			}

			var file bytes.Buffer
			if err := mcsched.Write(&file, result.Apply(set), "csv"); err != nil {
				t.Fatal(err)
			}
			tuned := readTable(t, file.String())
			if checked, err := mcsched.Check(t.Context(), tuned, options); checked.Verdict != mcsched.Schedulable {
				t.Errorf("check: %+v, %v", checked, err)
			}
			margins, err := mcsched.Margin(t.Context(), tuned, options)
			if err != nil || margins.AllBudgets.Compare(task.Ticks(1)) < 0 {
				t.Errorf("margin: %s, %v", margins.AllBudgets, err)
			}
			for _, pattern := range []mcsched.Pattern{mcsched.Periodic, mcsched.Worst} {
				run, err := mcsched.Simulate(t.Context(), tuned, options, mcsched.SimulateOptions{Pattern: pattern})
				if err != nil || run.Verdict != mcsched.NoMissFound {
					t.Errorf("simulate %s: %s, %v", pattern, run.Message, err)
				}
			}
			_, err = mcsched.Certify(t.Context(), set, options, result)
			if err == nil || !strings.Contains(err.Error(), "cannot hold this verdict") {
				t.Errorf("certify: %v", err)
			}
		})
	}
}

func TestAHairBeyondTheExactTimesIsNotProved(t *testing.T) {
	for _, text := range []string{
		"name,rate_hz,wcet_ms\nvideo,30,10\naudio,70,10.000000000000000000000001\n",
		"name,period,wcet\nvideo,33.333333333333333333333333ms,10ms\naudio,70Hz,10ms\n",
		"name,period,wcet\nvideo,33.333333333333333333321ms,10ms\naudio,70Hz,10ms\n",
		"name,period,wcet\na,2.000000000000000006,1.000000000000000004\nb,6.000000000000000014,3.000000000000000007\n",
	} {
		if result := verdictOf(t, readTable(t, text), mcsched.Options{}); result.Verdict == mcsched.Schedulable {
			t.Errorf("proved:\n%s", text)
		}
	}
}

// With every time multiplied by 21, the frequencies give whole periods.
func TestFrequenciesGetTheVerdictOfWholePeriods(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	recovered := 0
	for range 150 {
		const header = "criticality,period,wcet_lo,wcet_hi\n"
		inHertz, whole := header, header
		for _, level := range []string{"HI", "LO"} {
			hertz := []int{30, 60, 70, 120, 140, 150}[random.IntN(6)]
			budget := 2500 * (1 + random.IntN(300/hertz))
			budgetHI := budget
			if level == "HI" {
				budgetHI += 2500 * random.IntN(2)
			}
			inHertz += fmt.Sprintf("%s,%dHz,%dus,%dus\n", level, hertz, budget, budgetHI)
			whole += fmt.Sprintf("%s,%dus,%dus,%dus\n", level, 21_000_000/hertz, 21*budget, 21*budgetHI)
		}
		for _, algorithm := range []string{"edf", "amc-max", "smc"} {
			options := mcsched.Options{Algorithm: algorithm}
			got, want := verdictOf(t, readTable(t, inHertz), options), verdictOf(t, readTable(t, whole), options)
			if (got.Verdict == mcsched.Schedulable) != (want.Verdict == mcsched.Schedulable) {
				t.Fatalf("%s gives %s, not %s, for\n%s", algorithm, got.Verdict, want.Verdict, inHertz)
			}
			if strings.Contains(got.Message, "exact times") {
				recovered++
			}
		}
	}
	if recovered == 0 {
		t.Error("no set needed its exact times")
	}
}

func TestCheckJudgesALongVirtualDeadlineAsGivenAndSaysIfCuttingItWouldDo(t *testing.T) {
	const table = "criticality,period,deadline,wcet_lo,wcet_hi,virtual_deadline\nLO,18,,3,,\nLO,19,12,4,,\nLO,12,,3,,\n"
	asGiven, err := mcsched.Check(t.Context(), readTable(t, table+"HI,4,5,1,3,"), mcsched.Options{})
	if err != nil || asGiven.Verdict == mcsched.Schedulable || !strings.Contains(asGiven.Message, "is lowered to it") {
		t.Errorf("as given: %+v, %v", asGiven, err)
	}
	cut, err := mcsched.Check(t.Context(), readTable(t, table+"HI,4,5,1,3,4"), mcsched.Options{})
	if err != nil || cut.Verdict != mcsched.Schedulable {
		t.Errorf("cut: %+v, %v", cut, err)
	}
}
