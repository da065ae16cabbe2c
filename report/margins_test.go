package report

import (
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

func number(text string) (q mcsched.Quantity) {
	if text != "" {
		q.Time = task.MustParseTime(text)
	}
	return q
}

func TestTheSummarySaysWhichDeadlinesAFactorNeeds(t *testing.T) {
	const retuned = "Every budget may be multiplied by 1.2 with the virtual deadlines tuned afresh."
	for _, c := range []struct{ proved, held, want string }{
		{"1.2", "", retuned},
		{"1.2", "1.2", "Every budget may be multiplied by 1.2 with these."},
		{"1.2", "1", "Every budget may be multiplied by 1 with these. " + retuned},
		{"1.2", "0.9", "The set passes with these once every budget is multiplied by 0.9. " + retuned},
		{"1.2", "0", "No factor on the budgets was found that makes the set pass with these. " + retuned},
		{"0", "0", "No factor on the budgets was found that makes the set pass."},
	} {
		m := mcsched.Margins{AllBudgets: number(c.proved), HI: new(mcsched.Factors)}
		m.All.Held = number(c.held)
		if got := marginSummary(m, "these"); got != c.want {
			t.Errorf("%s, %s: got %q", c.proved, c.held, got)
		}
	}
}

func TestEveryFormOfAComparisonNamesWhatItLeavesOut(t *testing.T) {
	set := readSet(twoTasks)
	options := mcsched.Options{Overheads: mcsched.Overheads{Release: ms("0.01").Time}}
	comparison := must(mcsched.Compare(t.Context(), set, options))
	var page strings.Builder
	must(Page(t.Context(), &page, set, options, Source{}))
	for form, text := range map[string]string{
		"text": textOf(t, set, comparison),
		"line": Line("line 1", comparison),
		"page": page.String(),
	} {
		_, after, _ := strings.Cut(text, "Left out")
		if !strings.Contains(after, "plrs") || !strings.Contains(after, "overheads") {
			t.Errorf("%s: got %.200q", form, after)
		}
	}
}
