package report

import (
	"html"
	"regexp"
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

const realSystem = `name,criticality,interrupt,period,deadline,jitter,wcet_lo,wcet_hi,sections
irq,,true,1ms,,,50us,,
fast,HI,,10ms,5ms,1ms,1ms,2ms,bus:100us
slow,LO,,20ms,30ms,,8ms,,bus:300us
`

var tags = regexp.MustCompile(`(<[^>]*>|\s)+`)

// wordsOfPage returns a page's text, with one space for any run of tags and spaces.
func wordsOfPage(t *testing.T, table string) string {
	t.Helper()
	set := must(mcsched.Read(strings.NewReader(table), mcsched.ReadOptions{}))
	for i, t := range set.Tasks {
		for section := range t.Sections.All() {
			section.Resource = "<b>" + section.Resource // It must stay text.
			set.Tasks[i].Sections = task.SectionsOf(section)
		}
	}
	var page strings.Builder
	must(Page(t.Context(), &page, set, mcsched.Options{}, Source{}))
	return wordsOf(page.String())
}

func wordsOf(markup string) string { return html.UnescapeString(tags.ReplaceAllString(markup, " ")) }

func requireWords(t *testing.T, page string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestThePageShowsARealSystem(t *testing.T) {
	requireWords(t, wordsOfPage(t, realSystem),
		"HI budget jitter sections virtual deadline LO response LO slack HI response HI slack largest LO budget",
		"interrupt 1 ms - 50 us 50 us - - - 50 us -",
		"ms 4 ms fast (100 us), slow (300 us)",
		"slow section on <b>bus",
		// The HI budget, and four requests of the interrupt.
		"2.2 ms of demand in 4 ms")
}

func TestThePageShowsJitterThatLeavesNoTime(t *testing.T) {
	page := wordsOfPage(t, strings.Replace(realSystem, "5ms,1ms", "5ms,6ms", 1))
	requireWords(t, page, "infeasible", "Overloaded at once", "fast : cut the jitter from 6 ms", "<b>bus fast (100 us)",
		"No virtual deadlines were proved")
	if strings.Contains(page, "NaN") || strings.Contains(page, "+Inf") {
		t.Error("the page has a value that is no number")
	}
}

func TestATableOfTasksExplainsWhatLooksLikeAFault(t *testing.T) {
	set := must(mcsched.Read(strings.NewReader(realSystem), mcsched.ReadOptions{}))
	results := []mcsched.TaskResult{{Name: "irq"}, {Name: "fast"}, {Name: "slow"}}
	for virtual, explained := range map[string]bool{"999us": true, "1ms": false} {
		results[1].VirtualDeadline.Time = must(task.ParseTime(virtual))
		if note := earlyDeadlineNote(set, results); strings.Contains(note, "fast is shorter") != explained {
			t.Errorf("with %s: got %q", virtual, note)
		}
	}

	results[1].Priority = 1
	set.TopPriority = task.Largest
	set.Tasks[1].Priority = task.PriorityOf(70)
	var text strings.Builder
	writeResult(&text, set, mcsched.Result{Tasks: results})
	requireWords(t, text.String(), "own priority", " 70 ", "1 is the highest")
}

func TestThePageDrawsSlowTasksBesideAFastInterrupt(t *testing.T) {
	const table = `name,criticality,interrupt,period,wcet_lo,wcet_hi
adc,,true,20us,1us,
a,HI,,1s,200ms,600ms
b,LO,,2s,900ms,
`
	requireWords(t, wordsOfPage(t, table), "Zoom in")
}
