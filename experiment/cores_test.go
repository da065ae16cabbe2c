package experiment_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcsched"
	"mcsched/experiment"
	"mcsched/task"
)

// onCores sweeps the cores, at a load at which the algorithms differ.
func onCores() experiment.Experiment {
	return experiment.Experiment{
		Sets:   30,
		Seed:   3,
		Time:   mcsched.Continuous,
		Effort: 1,
		Recipe: experiment.Recipe{
			"generator": "uunifast", "tasks_per_core": "3", "utilisation": "0.8", "min_deadline": "0.7",
		},
		Sweep: []experiment.Axis{{Name: "cores", Values: []string{"1", "2", "3"}}},
		Algorithms: []string{
			"auto", "amc-max", "cu-udp", "cu-udp/ecdf", "first-fit/edf-vd", "worst-fit/amc-max", "upper-bound",
		},
	}
}

func selected(t *testing.T, e experiment.Experiment, folder string, selection experiment.Selection) []task.Set {
	t.Helper()
	var sets []task.Set
	err := e.Redraw(t.Context(), folder, selection, func(set task.Set) error {
		sets = append(sets, set)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return sets
}

// The slow way to the same verdicts is to place each set through the library.
func TestAnExperimentOnCoresAgreesWithPlace(t *testing.T) {
	e := onCores()
	folder := t.TempDir()
	run(t, e, folder, experiment.Shard{})
	all := selected(t, e, folder, experiment.Selection{})

	for _, c := range []struct{ name, strategy, test string }{
		{"auto", "", ""},
		{"amc-max", "", "amc-max"},
		{"cu-udp", "cu-udp", ""},
		{"cu-udp/ecdf", "cu-udp", "ecdf"},
		{"first-fit/edf-vd", "first-fit", "edf-vd"},
		{"worst-fit/amc-max", "worst-fit", "amc-max"},
	} {
		accepted := selected(t, e, folder, experiment.Selection{AcceptedBy: c.name})
		if len(accepted) == 0 || len(accepted) == len(all) {
			t.Errorf("%s accepts %d of %d sets, which shows little", c.name, len(accepted), len(all))
		}
		for i, set := range all {
			placing := mcsched.PlaceOptions{Cores: 1 + i/int(e.Sets), Placement: c.strategy}
			result, err := mcsched.Place(t.Context(), set, mcsched.Options{Algorithm: c.test}, placing)
			if err != nil {
				t.Fatal(err)
			}
			got := slices.ContainsFunc(accepted, func(other task.Set) bool { return other.Name == set.Name })
			if got != (result.Verdict == mcsched.Schedulable) {
				t.Errorf("%s, %s: accepted is %v, but the verdict is %s", c.name, set.Name, got, result.Verdict)
			}
		}
		beyond := selected(t, e, folder, experiment.Selection{AcceptedBy: c.name, RejectedBy: "upper-bound"})
		if len(beyond) > 0 {
			t.Errorf("%s accepts %s, which is infeasible", c.name, beyond[0].Name)
		}
	}
	if len(selected(t, e, folder, experiment.Selection{RejectedBy: "upper-bound"})) == 0 {
		t.Error("the upper bound rejects nothing")
	}
}

func TestShardsOnCoresMergeToTheSameTables(t *testing.T) {
	e := onCores()
	whole, sharded := t.TempDir(), t.TempDir()
	run(t, e, whole, experiment.Shard{})
	for _, index := range []int{3, 1, 2} {
		run(t, e, sharded, experiment.Shard{Index: index, Count: 3})
	}
	if told := run(t, e, sharded, experiment.Shard{}); told != nil {
		t.Errorf("the shards left %v", told)
	}
	for _, name := range []string{"results.csv", "weighted.csv", "differences.csv", "plot.svg"} {
		want, _ := os.ReadFile(filepath.Join(whole, name))
		got, _ := os.ReadFile(filepath.Join(sharded, name))
		if !strings.Contains(string(want), "cu-udp/ecdf") || string(got) != string(want) {
			t.Errorf("%s is\n%s\nwant\n%s", name, got, want)
		}
	}
	for line := range strings.Lines(results(whole)) {
		if strings.Contains(line, ",false,") != strings.Contains(line, "upper-bound") {
			t.Errorf("only the upper bound is no proof, but a row is %s", line)
		}
	}
}

func TestOnlyCoresAndTheUpperBoundNeedVersion4(t *testing.T) {
	for file, want := range map[string]string{
		"algorithms: edf\nsweep: {load: 0.9}":                     "format_version: 1\n",
		"algorithms: upper-bound\nsweep: {load: 0.9}":             "format_version: 4\n",
		"algorithms: edf\nsweep: {cores: 2}":                      "format_version: 4\n",
		"algorithms: edf\nsweep: {levels: 3}\nrecipe: {cores: 2}": "format_version: 4\n",
	} {
		e, err := experiment.Read(strings.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		var text strings.Builder
		if err := e.Write(&text); err != nil || !strings.HasPrefix(text.String(), want) {
			t.Errorf("%q is written as %q, %v", file, &text, err)
		}
	}
}

func TestFaultyAlgorithmsOnCoresAreNamed(t *testing.T) {
	const cores = "sweep: {cores: 2}\n"
	for file, want := range map[string]string{
		"sweep: {load: 0.9}\nalgorithms: cu-udp/ecdf":                `such as "cores: 4"`,
		cores + "algorithms: best-fit/ecdf":                          `placement "best-fit" is unknown`,
		cores + "algorithms: cu-udp/best":                            `algorithm "best" is unknown`,
		cores + "algorithms: cu-udp/":                                "write PLACEMENT/TEST",
		cores + "algorithms: first-fit/check-smc":                    "use first-fit/smc",
		cores + "algorithms: exhaustive-simulation":                  "placing needs a proof",
		cores + "algorithms: cu-udp/ecdf\nrecipe: {jitter_share: 1}": "cu-udp/ecdf does not cover jitter",
	} {
		e, err := experiment.Read(strings.NewReader(file))
		if err == nil {
			err = e.Validate()
		}
		wantError(t, err, want)
	}
}

func TestACoreThatTheTestDoesNotCoverIsNoRejection(t *testing.T) {
	for _, name := range []string{"edf-vd", "first-fit/edf-vd"} {
		e := onCores()
		e.Recipe["degraded_budget_share"] = "1" // With that, edf-vd needs deadlines at the periods.
		e.Sweep[0].Values = []string{"2"}
		e.Algorithms = []string{name}
		wantError(t, e.Run(t.Context(), t.TempDir(), experiment.RunOptions{}), name+" does not cover it")
	}
}
