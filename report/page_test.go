package report

import (
	"context"
	"fmt"
	"math/big"
	"regexp"
	"strings"
	"testing"

	"mcsched"
	"mcsched/internal/exact"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

const fourTasks = `name,criticality,period,deadline,wcet_lo,wcet_hi,virtual_deadline
control,HI,10ms,8ms,1ms,3ms,
navigation,HI,40ms,35ms,4ms,16ms,
camera,LO,20ms,,8ms,,
logging,LO,100ms,,20ms,,
`

func setOf(table string) task.Set {
	return must(mcsched.Read(strings.NewReader(table), mcsched.ReadOptions{}))
}

// firstScreen returns the words of a page that come before its tables.
func firstScreen(page string) string {
	_, body, _ := strings.Cut(page, "<body>")
	first := regexp.MustCompile(`<nav>|<section id="processors"`).Split(body, 2)[0]
	return wordsOf(first)
}

func timesAllBudgets(set task.Set, factor *big.Rat) task.Set {
	for i := range set.Tasks {
		t := &set.Tasks[i]
		t.BudgetLO = must(exact.Multiply(t.BudgetLO, factor))
		if t.BudgetHI.Given() {
			t.BudgetHI = must(exact.Multiply(t.BudgetHI, factor))
		}
	}
	return set
}

func TestTheDeadlinesShownHaveTheWholeMargin(t *testing.T) {
	page, result := pageOf(t, fourTasks)
	margins := must(mcsched.Margin(t.Context(), setOf(fourTasks), mcsched.Options{}))
	requireWords(t, firstScreen(page), fmt.Sprintf("multiplied by %s with the deadlines shown.", margins.AllBudgets),
		"mcsched margin FILE -o tuned.csv", margins.All.Binds, "No overhead of the kernel is declared")

	grown := timesAllBudgets(result.Apply(setOf(fourTasks)), margins.AllBudgets.Rat())
	if checked := must(mcsched.Check(t.Context(), grown, mcsched.Options{})); checked.Verdict != mcsched.Schedulable {
		t.Errorf("at %s: %s", margins.AllBudgets, checked.Message)
	}

	checked := must(mcsched.Check(t.Context(), margins.Apply(setOf(fourTasks)), mcsched.Options{Responses: true}))
	words := wordsOf(page)
	requireWords(t, words, staySummary(checked))
	for _, own := range checked.Tasks {
		requireWords(t, words, optional(own.VirtualDeadline)+" "+optional(own.ResponseLO)+" "+slackCell(own.SlackLO))
	}
	// The first job of the chart is ordered by the same deadline.
	arrows := regexp.MustCompile(`control is (?:released|virtually due) at ([^<]*)`).FindAllStringSubmatch(page, 2)
	at := func(k int) task.Time { return task.MustParseTime(arrows[k][1]) }
	if got := exact.Difference(at(1), at(0)); got.Compare(checked.Tasks[0].VirtualDeadline.Time) != 0 {
		t.Errorf("the chart has a virtual deadline of %s", plaintext.Time(got))
	}
}

func TestTheFilesOwnDeadlinesAreTheOnlyOnesShown(t *testing.T) {
	table := strings.NewReplacer("3ms,", "3ms,5ms", "16ms,", "16ms,12.5ms").Replace(fourTasks)
	page, _ := pageOf(t, table)
	m := must(mcsched.Margin(t.Context(), setOf(table), mcsched.Options{}))
	requireWords(t, firstScreen(page), fmt.Sprintf("multiplied by %s with the deadlines shown.", m.All.Held),
		fmt.Sprintf("Tuning them afresh would give %s", m.AllBudgets), "mcsched margin FILE -o tuned.csv")
	tightened := regexp.MustCompile(`tightened" data-value="[^"]*">([^<]*)`).FindAllStringSubmatch(page, -1)
	if len(tightened) != 2 || tightened[0][1] != "5 ms" || tightened[1][1] != "12.5 ms" {
		t.Errorf("the page has %q", tightened)
	}
}

func TestTheFirstScreenSaysHowToMendASet(t *testing.T) {
	overloaded, _ := pageOf(t, strings.Replace(fourTasks, "16ms", "28ms", 1))
	requireWords(t, firstScreen(overloaded), "infeasible", "too much", "navigation : cut the HI budget from 28 ms")

	system, _ := pageOf(t, systemOf("a")+"video,b,LO,10ms,12.5ms,,\n")
	requireWords(t, firstScreen(system), `On "b": No scheduler can`, "video : cut the")

	mistuned, _ := pageOf(t, strings.Replace(systemOf(""), "7ms,", "7ms,10ms", 1))
	requireWords(t, firstScreen(mistuned), "A deadline can be missed", "No task need change", "-o tuned.csv")
}

func TestAssumptionsBeyondTheFirstScreenAreCountedThere(t *testing.T) {
	set := setOf(fourTasks)
	for k := range briefAssumptions + 1 {
		set.Notes = append(set.Notes, fmt.Sprintf("Note %d.", k))
	}
	var page strings.Builder
	must(Page(t.Context(), &page, set, mcsched.Options{}, Source{}))
	requireWords(t, firstScreen(page.String()), "Note 0.", "2 more are below")
	requireWords(t, page.String(), set.Notes...)
}

func TestALongTableStartsWithTheTightestTask(t *testing.T) {
	table := "name,criticality,period,wcet_lo\n"
	for k := range rowsOnAScreen {
		table += fmt.Sprintf("t%d,LO,100ms,1ms\n", k)
	}
	page, _ := pageOf(t, table+"large,LO,100ms,50ms\n")
	requireWords(t, firstScreen(page), "tuned afresh: large +60.0%")
	requireWords(t, page, "<tbody>\n"+`<tr id="task21" class="tightest">`)
}

func TestTheTuningCommandSuitsTheFile(t *testing.T) {
	for file, want := range map[string]string{
		"a/tasks.xlsx": "mcsched margin a/tasks.xlsx -o tuned.csv",
		"set.jsonl":    "mcsched margin set.jsonl -o tuned.jsonl",
		"$(a b).csv":   "mcsched margin FILE -o tuned.csv",
	} {
		if got := tuningCommand(file); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestGrowthIsNeverOverstated(t *testing.T) {
	cases := map[float64]string{1: "+0.0%", 1.067: "+6.7%", 1.0679: "+6.7%", 0.9268: "-7.4%", 3.999: "+299%"}
	for ratio, want := range cases {
		if got := growth(ratio); got != want {
			t.Errorf("%v: got %s, want %s", ratio, got, want)
		}
	}
}

func TestAPageIsTheSameOnAnyNumberOfCores(t *testing.T) {
	for _, table := range []string{fourTasks, systemOf("a") + "video,b,LO,10ms,12.5ms,,\n"} {
		var one, many strings.Builder
		must(Page(t.Context(), &one, setOf(table), mcsched.Options{Workers: 1}, Source{}))
		must(Page(t.Context(), &many, setOf(table), mcsched.Options{Workers: 8}, Source{}))
		if one.String() != many.String() {
			t.Errorf("the pages of %q differ", table)
		}
	}
}

func TestAStoppedPageIsMarkedAsPartial(t *testing.T) {
	stopped, stop := context.WithCancel(t.Context())
	stop()
	given := strings.Replace(fourTasks, "16ms,", "16ms,12.5ms", 1)
	for _, table := range []string{fourTasks, given, systemOf("a", "b")} {
		var page strings.Builder
		must(Page(stopped, &page, setOf(table), mcsched.Options{}, Source{}))
		requireWords(t, firstScreen(page.String()), "This page is partial", "The margin: missing")
		requireWords(t, page.String(), "(partial)</title>", "The run: missing", "Their verdicts: missing")
	}
	if whole, _ := pageOf(t, fourTasks); strings.Contains(wordsOf(whole), "missing, since") {
		t.Error("a whole page has a gap")
	}
}

func TestPartialMarginsClaimNoMoreThanWasFound(t *testing.T) {
	set := setOf(fourTasks)
	m := must(mcsched.Margin(t.Context(), set, mcsched.Options{}))
	m.Limits, m.Robust = m.Limits[:3], false
	m.Partial = &mcsched.Partial{Missing: []string{string(progress.Limits)}}
	c := newContent(set, m.Result, fromMargin)
	c.adopt(m, mcsched.Comparison{})
	c.compose()
	if c.Brief.Tightest != nil || strings.Count(string(c.Tasks), ">?<") != 1 {
		t.Errorf("the tightest are %v, in %s", c.Brief.Tightest, c.Tasks)
	}
	requireWords(t, c.Brief.Margin, m.AllBudgets.String(), "The margin with those shown is missing")
}

func TestANamedAlgorithmGivesThePageItsParameters(t *testing.T) {
	var page strings.Builder
	must(Page(t.Context(), &page, setOf(systemOf()+"a,,HI,10ms,1ms,2ms,\nb,,LO,5ms,1ms,,\n"),
		mcsched.Options{Algorithm: "amc-max"}, Source{}))
	requireWords(t, wordsOf(page.String()), "(amc-max, continuous time)", "HI budget priority LO response")
}
