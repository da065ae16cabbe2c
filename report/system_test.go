package report

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"testing"

	"mcsched"
	"mcsched/internal/study/processors"
)

// systemOf has the same two tasks on each processor. They need a tightened deadline.
func systemOf(names ...string) string {
	table := "name,processor,criticality,period,wcet_lo,wcet_hi,virtual_deadline\n"
	for k, name := range names {
		table += fmt.Sprintf("control%d,%s,HI,10ms,2ms,7ms,\nlogging%[1]d,%[2]s,LO,8ms,4ms,,\n", k, name)
	}
	return table
}

func pageOf(t *testing.T, table string) (string, mcsched.Result) {
	t.Helper()
	var page strings.Builder
	set := must(mcsched.Read(strings.NewReader(table), mcsched.ReadOptions{}))
	result := must(Page(t.Context(), &page, set, mcsched.Options{}, Source{}))
	return page.String(), result
}

var (
	idPattern        = regexp.MustCompile(` id="([^"]*)"`)
	referencePattern = regexp.MustCompile(`(?:href="|url\()#([^")]*)`)
)

func TestEveryIDIsUniqueAndEveryReferenceIsToOne(t *testing.T) {
	const awkward = "<script>"
	page, _ := pageOf(t, systemOf("p1-top", awkward, "tasks"))
	ids := map[string]bool{}
	for _, match := range idPattern.FindAllStringSubmatch(page, -1) {
		if ids[match[1]] {
			t.Errorf("the id %s repeats", match[1])
		}
		ids[match[1]] = true
	}
	for _, match := range referencePattern.FindAllStringSubmatch(page, -1) {
		if !ids[match[1]] {
			t.Errorf("nothing has the id %s", match[1])
		}
	}
	if !ids["tip"] || !ids["p3-gantt"] {
		t.Errorf("the ids are %v", ids)
	}
	if strings.Count(page, "<script>") != 1 || !strings.Contains(page, html.EscapeString(awkward)) {
		t.Error("a processor's name is not text")
	}
}

func TestWhatProcessorsShareIsSaidOnce(t *testing.T) {
	page, _ := pageOf(t, systemOf("a", "b")+"idle,c,LO,10ms,1ms,,\n")
	for sentence, want := range map[string]int{
		processors.Independence:    1,
		"Start in LO mode":         1,
		"No mode switch is needed": 1,
		"must stay at or below":    1,
		"Tasks and deadlines":      3,
		"so none is tightened":     0,
	} {
		if got := strings.Count(page, sentence); got != want {
			t.Errorf("%q is there %d times", sentence, got)
		}
	}
}

func TestOneVirtualDeadlineHasEveryProcessorJudged(t *testing.T) {
	table := systemOf("a", "b")
	if _, searched := pageOf(t, table); searched.Verdict != mcsched.Schedulable {
		t.Fatal(searched.Message)
	}
	page, judged := pageOf(t, strings.Replace(table, "7ms,", "7ms,5ms", 1))
	if judged.Processors[0].Verdict != mcsched.Schedulable || judged.Processors[1].Verdict == mcsched.Schedulable {
		t.Error(judged.Message)
	}
	requireWords(t, page, "The set passes with the deadlines shown once",
		"The processor passes with the deadlines shown")
}

func TestAProcessorThatPassesKeepsItsDeadlinesBesideOneThatFails(t *testing.T) {
	page, _ := pageOf(t, systemOf("a")+"video,b,LO,10ms,12.5ms,,\n")
	header, sections, _ := strings.Cut(page, `id="processors"`)
	if strings.Contains(header, shownOnThePage) {
		t.Error("the header has a margin for deadlines that were not found")
	}
	requireWords(t, sections, "with the deadlines shown.", "<b>video</b>: cut the",
		`class="used over" width="100.0%"`, `class="room" width="80.0%"`, `class="used" width="56.0%"`)
}

func TestManyProcessorsStartFoldedWithTheWorstFirst(t *testing.T) {
	table := systemOf()
	for k := range openSections {
		table += fmt.Sprintf("t%d,core%[1]d,LO,10ms,%dms,,\n", k, 1+k)
	}
	page, _ := pageOf(t, table+"video,last,LO,10ms,11ms,,\n")
	links := regexp.MustCompile(`class="name"[^>]*>(\w+)`).FindAllStringSubmatch(page, 2)
	if strings.Contains(page, " open>") || links[0][1] != "last" || links[1][1] != "core7" {
		t.Errorf("the table starts with %q", links)
	}
}
