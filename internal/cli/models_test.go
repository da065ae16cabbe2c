package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/go-json-experiment/json/v1"

	"mcsched"
	"mcsched/internal/testsets"
)

const withoutMemory = " --ignore-column memory_accesses"

// publishedModels has a command, and what it must print, for every file of other tools' models.
var publishedModels = []struct {
	file, command string
	status        int
	want          []string
}{
	{"aadl-rma.aadl", "analyze", 2, []string{"this is AADL"}},
	{"cheddar-ocarina.xml", "analyze", 0, []string{"2 tasks as Cheddar's XML"}},
	{"democar.amxmi", "analyze", 1, []string{"infeasible", "244.2%", `--ignore-column "memory_accesses"`}},
	{"democar.amxmi", "check --test amc-max", 1, []string{"infeasible"}},
	{"democar.amxmi", "analyze --certificate -", 1, []string{"is not written, since the set is refused"}},
	{"democar.amxmi", "margin", 2, []string{`"memory_accesses"`, `above 1 on "Core_1" (2.442)`}},
	{"mast-edf.txt", "analyze", 0, []string{"5 tasks as MAST's text"}},
	{"mast-lehoczky.txt", "analyze", 0, []string{"2 tasks as MAST's text"}},
	{"poet-fp-edf.yaml", "analyze", 2, []string{`column "arrival curve"`}},
	{"qpa-jitter-1000-sets.json", "analyze", 1, []string{"line 2: infeasible", "line 198: schedulable"}},
	{"rtaudit-deadline.json", "analyze", 2, []string{"any of 8 cores, under a global scheduler", "let --cores"}},
	{"democar.amxmi", "analyze --ignore-column memory_accesses --cores auto", 1, []string{"The file has one core."}},
	{"rtaudit-deadline.json", "convert", 0, []string{"free_tasks=true"}},
	{"simso-three-cpus.xml", "convert", 0, []string{"free_tasks=true"}},
	{"rtaudit-deadline.json", "analyze --cores 8", 0, []string{"takes the place of a global scheduler"}},
	{"simso-three-cpus.xml", "analyze", 2, []string{"among 3 processors", "let --cores 3"}},
	{"simso-three-cpus.xml", "analyze --cores 3", 0, []string{"takes the place of a global scheduler", `"P_RM"`}},
	{"smt-demo-jitter.csv", "analyze", 1, []string{"an interval of 5 need 6"}},
	{"smt-rosace-offsets.csv", "analyze", 0, []string{"16 tasks"}},
	{"smt-tte-three-cpus.csv", "analyze", 0, []string{"Each of the 3 processors is schedulable"}},
	{"waters2017.amxmi", "analyze --processor CORE0", 2, []string{`"memory_accesses"`}},
	{"waters2017.amxmi", "analyze" + withoutMemory, 1, []string{"CORE0: schedulable", "CORE3: infeasible"}},
	{"waters2019-mapped.amxmi", "analyze", 1, []string{`"Core0" is overloaded`, `"GPU"`, `"WaitEvent"`, "in a chain"}},
	{"waters2019-mapped.amxmi", "analyze --processor Core2" + withoutMemory, 0, []string{"priorities hold", "37.7%"}},
	{"waters2019-mapped.amxmi", "analyze --cores 6", 2, []string{"differ in their clock or their type"}},
}

func TestEachPublishedModelIsAnalysedOrRefusedWithItsCause(t *testing.T) {
	for _, c := range publishedModels {
		stdout, stderr, status := run("", append(strings.Fields(c.command), testsets.Shared(t, "models/"+c.file))...)
		output := strings.Join(strings.Fields(stdout+stderr), " ")
		for _, want := range c.want {
			if status != c.status || !strings.Contains(output, want) {
				t.Errorf("%s %s: want status %d and %s, got %d and %.2000s",
					c.command, c.file, c.status, want, status, output)
			}
		}
	}
}

func TestTheEngineControlIsOverloadedWithoutAnyWaiver(t *testing.T) {
	stdout, stderr, status := run("", "analyze", "--json", testsets.Shared(t, "models/waters2017.amxmi"))
	var result mcsched.Result
	if err := json.Unmarshal([]byte(stdout), &result); err != nil || status != 1 {
		t.Fatalf("status %d, %v: %s", status, err, stderr)
	}
	got := string(result.Verdict)
	for _, p := range result.Processors {
		got += fmt.Sprintf(", %s %s %.3f", p.Name, p.Verdict, p.Utilisation.LO)
	}
	const want = "infeasible, CORE0 not-proven 0.970, CORE1 infeasible 1.336, CORE2 infeasible 1.069, " +
		"CORE3 infeasible 1.179"
	if got != want {
		t.Fatalf("got %s", got)
	}
	first := result.Processors[0]
	if first.Reason != "refused" || !strings.Contains(first.Message, `--ignore-column "memory_accesses"`) {
		t.Errorf("got %s: %s", first.Reason, first.Message)
	}
}
