package cli

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"mcsched": func() { os.Exit(Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) },
	})
}

// TestScripts runs testdata/*.txtar.
func TestScripts(t *testing.T) {
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exitsCommand},
	})
}

// exitsCommand is a script's "exits N ARGS", which runs mcsched and expects that status.
func exitsCommand(script *testscript.TestScript, _ bool, arguments []string) {
	want := arguments[0]
	status := 0
	err := script.Exec("mcsched", arguments[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		script.Check(err)
	}
	if strconv.Itoa(status) != want {
		script.Fatalf("exit status %d, want %s", status, want)
	}
}

func run(input string, arguments ...string) (stdout, stderr string, status int) {
	var out, notes bytes.Buffer
	status = Run(arguments, strings.NewReader(input), &out, &notes)
	return out.String(), notes.String(), status
}

func TestExtremeInputs(t *testing.T) {
	const (
		header = "criticality,period,deadline,wcet_lo,wcet_hi\n"
		// vast fills the processor, with a hyperperiod near 2e18. It lacks one deadline.
		vast = "HI,1999999874,%d,999999937,999999937\nLO,1999999858,,999999929,\n"

		schedulable = `"verdict":"schedulable"`
		infeasible  = `"verdict":"infeasible"`
		notProven   = `"verdict":"not-proven"`
	)
	for _, c := range []struct{ name, rows, want string }{
		{"exactly full", "HI,4,,2,2\nLO,6,5,3,\n", schedulable},
		{"decimals that fill", "HI,1,,0.1,0.1\nLO,1,,0.2,\nLO,1,,0.7,\n", schedulable},
		{"full and vast", fmt.Sprintf(vast, 1999999874), schedulable},
		{"full, vast and constrained", fmt.Sprintf(vast, 1999999873), `"reason":"horizon-out-of-reach"`},
		{"a hair above", "HI,1,,0.1,0.1\nLO,1,,0.2,\nLO,1,,0.700000000000001,\n", infeasible},
		{
			"a hair too fine to hold",
			"HI,1,,0.1,0.1\nLO,1,,0.2,\nLO,1,,0.70000000000000000000001,\n",
			notProven,
		},
		{
			"a hair above and vast",
			"LO,999999999989,,499999999995,\nLO,999999999961,,499999999980,\nLO,1e15,,1,\n",
			infeasible,
		},
		{"budget above the deadline", "HI,10,2,1,3\n", infeasible},
		{"zero deadline", "LO,10,0,1,\n", infeasible},
		{"vast budget", "LO,1,1e15,1e15,\n", infeasible},
		{"deadline beyond the period", "LO,10,20,6,\nLO,100,10,5,\n", schedulable},
		{"nothing to do", "HI,10,,0,0\n", schedulable},
		{"reversed budgets", "HI,10,,3,2\n", "input:2: task \"task1\": budgets reversed"},
		{"zero period", "LO,0,,1,\n", "the period is zero"},
		{"no tasks", "", "no tasks"},
		{
			"near 2^63",
			"HI,9223372036854775807,,1,4611686018427387904\nLO,9223372036854775806,,9,\n",
			schedulable,
		},
		{
			"overload near 2^63",
			"LO,9223372036854775807,,9223372036854775807,\nLO,9223372036854775807,,9223372036854775807,\n",
			infeasible,
		},
		{"1 beside 2^63", "LO,1,,1,\nLO,9223372036854775807,,1,\n", "too short to hold"},
		{"vast exponent", "LO,1e999999999,,1,\n", "out of range"},
		{
			"microseconds and hours",
			"HI,10us,9us,1us,4.001us\nLO,20us,,9us,\nHI,3600s,3000s,600s,1400s\nLO,3599s,,700s,\n",
			schedulable,
		},
		{"a million rows", strings.Repeat("LO,1e9,,1,\n", 1_000_000), "more than 10000 tasks"},
	} {
		stdout, stderr, status := run(header+c.rows, "analyze", "-", "--json")
		statusAgrees := (status == exitProved) == (c.want == schedulable)
		if !strings.Contains(stdout+stderr, c.want) || !statusAgrees {
			t.Errorf("%s: status %d, want %s in:\n%s%s", c.name, status, c.want, stdout, stderr)
		}
	}
}

func TestBatchOutputDoesNotDependOnCores(t *testing.T) {
	const (
		sets = 2000
		line = `{"name":"%d","tasks":[{"criticality":"HI","period":%d,"wcet_lo":2,"wcet_hi":%d},` +
			`{"criticality":"LO","period":9,"wcet_lo":5}]}` + "\n"
	)
	var input strings.Builder
	for k := range sets {
		period := 5 + k%17
		budgetHI := 1 + k%13 // 1 is below the LO budget, so some sets are bad input.
		fmt.Fprintf(&input, line, k, period, budgetHI)
	}

	one, _, status := run(input.String(), "analyze", "-", "--json", "--jobs", "1")
	many, _, _ := run(input.String(), "analyze", "-", "--json", "--jobs", "7")
	if one != many {
		t.Error("the outputs differ")
	}
	if status != exitBadInput {
		t.Errorf("status %d, want %d", status, exitBadInput)
	}
	if lines := strings.Count(one, "\n"); lines != sets {
		t.Fatalf("%d lines for %d sets", lines, sets)
	}
	last := strings.Split(one, "\n")[sets-1]
	if !strings.Contains(last, fmt.Sprintf(`"name":"%d"`, sets-1)) {
		t.Errorf("the output is out of order, and ends with %s", last)
	}
}

func TestAChartThatIsTooFullFailsASimulationOnlyIfAskedFor(t *testing.T) {
	const burst = "name,criticality,period,deadline,jitter,wcet_lo,wcet_hi\n" +
		"a,HI,10us,2s,1s,1us,2us\nb,LO,200ms,,,5ms,\n"
	simulate := []string{"simulate", "-", "--scenario", "worst"}
	if _, notes, status := run(burst, simulate...); status != 0 {
		t.Errorf("unasked: status %d, %s", status, notes)
	}
	if _, notes, _ := run(burst, append(simulate, "--chart")...); !strings.Contains(notes, "bring --from and --to") {
		t.Errorf("asked for: got %s", notes)
	}
}
