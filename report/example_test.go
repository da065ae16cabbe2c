package report_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"mcsched"
	"mcsched/report"
	"mcsched/task"
)

// controller is an invented set.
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

func ExamplePage() {
	var page strings.Builder // or a file
	source := report.Source{File: "tasks.csv"}
	result, err := report.Page(context.Background(), &page, controller(), mcsched.Options{}, source)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, strings.Contains(page.String(), "<title>schedulable: tasks.csv</title>"))
	// Output: schedulable true
}

func ExampleText() {
	set := controller()
	result, err := mcsched.Analyze(context.Background(), set, mcsched.Options{Algorithm: "edf"})
	if err != nil {
		log.Fatal(err)
	}
	if err := report.Text(os.Stdout, set, result); err != nil {
		log.Fatal(err)
	}
	// Output:
	// not-proven (edf, continuous time)
	// The test failed, which does not show that a deadline can be missed. At their largest
	// budgets, jobs released and due within an interval of 10 ms need 11 ms, which is 1 ms too
	// much. The largest shares: control (7 ms), logging (4 ms). The set is schedulable with
	// --algorithm window or amc-max or plrs.
	//
	// Utilisation: 70.0% in LO mode, 70.0% in HI mode.
}

func ExampleLine() {
	result, err := mcsched.Analyze(context.Background(), controller(), mcsched.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Line("controller", result))
	// Output: controller: schedulable (window, continuous time): virtual deadlines 7ms 8ms
}
