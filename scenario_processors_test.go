package mcsched_test

import (
	"strings"
	"testing"

	"github.com/go-json-experiment/json/v1"

	"mcsched"
	"mcsched/task"
)

func TestTheScenarioOfOneProcessorReplaysAgainstTheWholeSet(t *testing.T) {
	set := setOfTable(t, twinCores)
	set.Tasks[2].BudgetLO = task.MustParseTime("1ms") // Only b can miss.
	amc := mcsched.Options{Priorities: []string{"loA", "loB", "hiA", "hiB"}}
	for _, options := range []mcsched.Options{{}, amc} {
		result, err := mcsched.Check(t.Context(), set, options)
		if err != nil || result.Verdict != mcsched.Misses {
			t.Fatal(result.Verdict, err)
		}
		data, _ := json.Marshal(result)
		run, err := replayed(t, set, mcsched.Options{}, data)
		if err != nil {
			t.Fatal(err)
		}
		idle := run.Processors[0]
		if run.Verdict != mcsched.Misses || *run.Miss != *result.Miss || idle.Jobs != 0 {
			t.Errorf("got %s, want %v", runAsJSON(t, run), result.Miss)
		}
		for _, drawn := range []mcsched.Simulation{run, idle} {
			if svg := svgOf(t, drawn, mcsched.ChartOptions{}); !strings.Contains(svg, "idle") {
				t.Errorf("nothing is idle in\n%s", svg)
			}
		}
		throughJSON(t, run, nil)
	}
}

func TestAScenarioIsSplitByProcessor(t *testing.T) {
	const jobs = `"unit":"ms","jobs":[{"task":"hiA","release":0,"execution":1},{"task":"loB","release":0,"execution":2},
		{"task":"loA","release":0,"execution":3},{"task":"hiB","release":0,"execution":4.5}]}`
	const tied = `"virtual_deadlines":{"hiA":16,"hiB":16},`
	for start, want := range map[string]string{
		`"priorities":["hiA","loB","hiB","loA"],`:                         "1 6.5 4 2",
		`"priority_levels":[["loA","hiB"],["hiA"],["loB"]],`:              "4 4.5 3 6.5",
		`"virtual_deadlines":{"hiA":6},`:                                  "1 6.5 4 2",
		tied + `"tie_order":["loA","hiB"],`:                               "4 4.5 3 6.5",
		tied + `"ties":[{"at":0,"task":"hiA"},{"at":0,"task":"loB"}],`:    "1 6.5 4 2",
		tied + `"ties":[{"at":0,"task":"loA"},{"at":0.25,"task":"loB"}],`: "4 6.5 3 2.25",
	} {
		run, err := replayed(t, setOfTable(t, twinCores), mcsched.Options{}, []byte("{"+start+jobs))
		if err != nil {
			t.Fatal(err)
		}
		var responses []string
		for _, seen := range run.Tasks {
			responses = append(responses, seen.WorstResponse.Number())
		}
		if got := strings.Join(responses, " "); got != want {
			t.Errorf("%s: the responses are %s, want %s", start, got, want)
		}
	}
}

func TestAFaultInASplitScenarioIsPlacedInTheWhole(t *testing.T) {
	const start = `{"unit":"ms","jobs":[{"task":"hiA","release":0,"execution":1},
		{"task":"hiB","release":0,"execution":1}`
	for rest, want := range map[string]string{
		`,{"task":"loB","release":0,"execution":9}]}`:      `"b": job 3 of the scenario: an execution`,
		`,{"task":"loC","release":0,"execution":1}]}`:      "job 3 of the scenario: no task",
		`],"ties":[{"at":0,"task":"hiA"},{"task":"hiB"}]}`: "tie 2 of the scenario: the time is missing",
		`],"tie_order":["loC"]}`:                           "tie_order: no task",
		`],"middle_deadlines":{"loC":[1]}}`:                "middle_deadlines: no task",
		`],"priorities":["hiA","loA","loC"]}`:              "priorities: no task",
		`],"priorities":["hiA","loA"]}`:                    "must name each task once",
		`],"priority_levels":[["hiA","loA"]]}`:             `leave out "hiB"`,
	} {
		_, err := replayed(t, setOfTable(t, twinCores), mcsched.Options{}, []byte(start+rest))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", rest, err, want)
		}
	}
}
