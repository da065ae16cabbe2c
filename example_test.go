package mcsched_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"mcsched"
	"mcsched/task"
)

// controller is an invented set. At its largest budgets it needs 120% of the processor.
func controller() task.Set {
	set, err := mcsched.Read(strings.NewReader(`
name,criticality,period,deadline,wcet_lo,wcet_hi
control,HI,10ms,10ms,2ms,7ms
logging,LO,8ms,,4ms,
`), mcsched.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	return set
}

func ExampleAnalyze() {
	options := mcsched.Options{Tick: task.MustParseTime("1ms")}
	result, err := mcsched.Analyze(context.Background(), controller(), options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict)
	for _, t := range result.Tasks {
		fmt.Println(t.Name, t.VirtualDeadline)
	}
	// Output:
	// schedulable
	// control 7ms
	// logging 8ms
}

func ExampleCheck() {
	ticks := task.Ticks
	set := task.Set{Tasks: []task.Task{
		{Name: "a", Criticality: task.HI, Period: ticks(6), Deadline: ticks(4), BudgetLO: ticks(1), BudgetHI: ticks(2)},
		{Name: "b", Criticality: task.LO, Period: ticks(7), Deadline: ticks(5), BudgetLO: ticks(1)},
	}}
	for _, test := range []string{"ekberg-yi", "collective-improved"} {
		result, err := mcsched.Check(context.Background(), set, mcsched.Options{Test: test, Time: mcsched.Discrete})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(test, result.Verdict)
		if w := result.Witness; w != nil {
			fmt.Printf("  a demand of %s in an interval of %s\n", w.Demand, w.Length)
		}
	}
	// Output:
	// ekberg-yi not-proven
	//   a demand of 2 in an interval of 1
	// collective-improved schedulable
}

func ExampleCompare() {
	comparison, err := mcsched.Compare(context.Background(), controller(), mcsched.Options{}, "edf", "window")
	if err != nil {
		log.Fatal(err)
	}
	for _, result := range comparison.Results {
		fmt.Println(result.Algorithm, result.Verdict)
	}
	// Output:
	// edf not-proven
	// window schedulable
}

func ExampleMargin() {
	margins, err := mcsched.Margin(context.Background(), controller(), mcsched.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("every budget may be multiplied by", margins.AllBudgets)
	limit := margins.Limits[0].BudgetHI
	fmt.Printf("the HI budget of control may grow to %s, where %s binds\n", limit.Value, limit.Binds)
	// Output:
	// every budget may be multiplied by 1.333
	// the HI budget of control may grow to 10ms, where HI mode binds
}

func ExampleServiceCurve() {
	curve, err := mcsched.ServiceCurve(context.Background(), controller(), mcsched.Margins{}, mcsched.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, point := range []mcsched.ServicePoint{curve[0], curve[len(curve)-1]} {
		fmt.Println("keeping", point.LOService, "of each LO budget allows HI budgets times", point.HIBudgets)
	}
	// Output:
	// keeping 0 of each LO budget allows HI budgets times 1.42
	// keeping 1 of each LO budget allows HI budgets times 0.714
}

func ExampleAnalyze_degradedService() {
	set := controller()
	set.Tasks[1].DegradedBudget = task.MustParseTime("1ms")
	result, err := mcsched.Analyze(context.Background(), set, mcsched.Options{})
	if err != nil {
		log.Fatal(err)
	}
	loss := result.Stay.Tasks[0]
	fmt.Println(result.Verdict)
	fmt.Printf("a stay reduces %s for at most %s, and drops %d jobs\n", loss.Name, loss.ReducedFor, loss.JobsDropped)
	// Output:
	// schedulable
	// a stay reduces logging for at most 14ms, and drops 0 jobs
}

func ExampleSimulate() {
	jobs := mcsched.SimulateOptions{Overruns: []string{"control:2"}, Duration: task.MustParseTime("24ms")}
	run, err := mcsched.Simulate(context.Background(), controller(), mcsched.Options{}, jobs)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %d jobs, %d switch, %d lost\n", run.Verdict, run.Jobs, run.Switches, run.Lost)
	// Output:
	// no-miss-found: 6 jobs, 1 switch, 1 lost
}

func ExampleSimulation_Chart() {
	ctx := context.Background()
	scenario, err := mcsched.ReadScenario(strings.NewReader(`{"unit": "ms", "jobs": [
		{"task": "logging", "release": 0, "execution": 4},
		{"task": "control", "release": 1, "execution": 7}]}`))
	if err != nil {
		log.Fatal(err)
	}
	run, err := mcsched.Simulate(ctx, controller(), mcsched.Options{}, mcsched.SimulateOptions{Scenario: scenario})
	if err != nil {
		log.Fatal(err)
	}
	chart, err := run.Chart(ctx, mcsched.ChartOptions{Title: "An overrun"})
	if err != nil {
		log.Fatal(err)
	}
	var svg strings.Builder
	if err := chart.WriteSVG(&svg); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(svg.String(), "control overruns at 3 ms"))
	// Output: true
}

func ExampleCertify() {
	ctx := context.Background()
	set := controller()
	result, err := mcsched.Analyze(ctx, set, mcsched.Options{})
	if err != nil {
		log.Fatal(err)
	}
	certificate, err := mcsched.Certify(ctx, set, mcsched.Options{}, result)
	if err != nil {
		log.Fatal(err)
	}

	// Someone else confirms it, for this set and then for a changed one.
	for range 2 {
		verification, err := mcsched.Verify(bytes.NewReader(certificate), mcsched.VerifyOptions{Set: &set})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %q\n", verification.Verdict, verification.Reason)
		set.Tasks[1].BudgetLO = task.MustParseTime("5ms")
	}
	// Output:
	// schedulable ""
	// not-proven "certificate-mismatch"
}

func ExampleDemand() {
	curves, err := mcsched.Demand(context.Background(), controller(), mcsched.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, curve := range curves {
		fmt.Printf("%s: %s of demand in %s\n", curve.Mode, curve.Tightest.Demand, curve.Tightest.Length)
	}
	// Output:
	// lo: 28ms of demand in 40ms
	// hi: 7ms of demand in 10ms
}

func ExampleWrite() {
	set := controller()
	result, err := mcsched.Analyze(context.Background(), set, mcsched.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := mcsched.Write(os.Stdout, result.Apply(set), "csv"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// name,criticality,period,deadline,wcet_lo,wcet_hi,virtual_deadline
	// control,HI,10ms,10ms,2ms,7ms,7ms
	// logging,LO,8ms,,4ms,,
}
