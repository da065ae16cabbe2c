package report

import (
	"encoding/json"
	"html"
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readSet(rows string) task.Set {
	const header = "name,criticality,period,deadline,wcet_lo,wcet_hi\n"
	return must(mcsched.Read(strings.NewReader(header+rows), mcsched.ReadOptions{}))
}

const twoTasks = "control,HI,10ms,10ms,2ms,7ms\nlogging,LO,8ms,,4ms,\n"

func textOf[A Answer](t *testing.T, set task.Set, answer A) string {
	t.Helper()
	var text strings.Builder
	if err := Text(&text, set, answer); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

const ignoring = `, ignoring "Slack", "Burst"`

func expectUnused[A Answer](t *testing.T, set task.Set, answer A) {
	t.Helper()
	if first, _, _ := strings.Cut(textOf(t, set, answer), "\n"); !strings.HasSuffix(first, ignoring) {
		t.Errorf("%T: the first line is %s", answer, first)
	}
	if line := Line("line 1", answer); !strings.Contains(line, ignoring) {
		t.Errorf("%T: the line is %s", answer, line)
	}
	var keys struct {
		Unused []string `json:"unused_columns"`
	}
	if err := json.Unmarshal(must(json.Marshal(answer)), &keys); err != nil || len(keys.Unused) != 2 {
		t.Errorf("%T: its JSON has %q, %v", answer, keys.Unused, err)
	}
}

func TestUnusedColumnsStandBesideEveryVerdict(t *testing.T) {
	set := readSet(twoTasks)
	set.Unused = []string{"Slack", "Burst"}
	ctx := t.Context()
	var options mcsched.Options
	expectUnused(t, set, must(mcsched.Analyze(ctx, set, options)))
	expectUnused(t, set, must(mcsched.Check(ctx, set, options)))
	expectUnused(t, set, must(mcsched.Compare(ctx, set, options)))
	expectUnused(t, set, must(mcsched.Margin(ctx, set, options)))
	expectUnused(t, set, must(mcsched.Simulate(ctx, set, options, mcsched.SimulateOptions{})))

	var page strings.Builder
	must(Page(ctx, &page, set, options, Source{}))
	if !strings.Contains(html.UnescapeString(page.String()), ignoring+"</span></h1>") {
		t.Error("the page's headline does not name them")
	}
}
