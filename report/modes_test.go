package report

import (
	"strings"
	"testing"

	"mcsched"
)

// A level's name must stay text.
const threeLevels = `# mcsched: levels=<i>,B,A
name,criticality,period,wcet,wcet_degraded,period_degraded,sections
control,A,10ms,1ms;2ms;6ms,,,
display,B,10ms,1ms;3ms,,,bus:100us
log,<i>,10ms,3ms,2ms,20ms,
trace,<i>,40ms,1ms,,,bus:100us
`

func TestThePageShowsEachMode(t *testing.T) {
	requireWords(t, wordsOfPage(t, threeLevels),
		"Utilisation is 52.5% in mode <i>, 60.0% in mode B, 70.0% in mode A.",
		"<i> budget B budget A budget", "virtual deadline in <i> virtual deadline in B",
		"ceiling in mode <i> ceiling in mode B ceiling in mode A",
		"10 ms in mode B. It has none in a higher mode.",
		"One stay above mode <i> lasts at most",
		"control largest budget in mode B",
		"log shortest degraded period",
		"Every task below level A can keep",
		"100% is kept with the HI budgets times",
		"Mode <i>: the tasks", "Mode B: the tasks", "Mode A: the tasks",
		"task completed degraded dropped longest gap",
		"mode switches to it time in it",
	)
}

func TestThePageShowsTheLOService(t *testing.T) {
	page := wordsOfPage(t, "name,criticality,period,wcet_lo,wcet_hi\nctl,HI,10ms,3ms,7ms\ntm,LO,10ms,5ms,\n")
	requireWords(t, page,
		"Every LO task can keep 60% of its budget after the switch.",
		"wcet_degraded at 60% tm 5 ms 3 ms",
		"60% is kept with the HI budgets times 1.",
		"0% is kept with the HI budgets times 1.428.",
	)
}

func TestThePageSaysFirstThatNothingNeedBeDropped(t *testing.T) {
	page := wordsOfPage(t, "name,criticality,period,wcet_lo,wcet_hi\nctl,HI,10ms,1ms,2ms\ntm,LO,10ms,1ms,\n")
	first, _, _ := strings.Cut(page, "Tasks and deadlines")
	requireWords(t, first, "Nothing need ever be dropped",
		"up to the factor 3.333. The deadlines shown use the switch.")

	const untightened = "name,criticality,period,wcet_lo,wcet_hi,virtual_deadline\nctl,HI,10ms,1ms,2ms,10ms\n"
	page = wordsOfPage(t, untightened+"tm,LO,10ms,1ms,,\n")
	requireWords(t, page, "continuous time) Nothing need ever be dropped")
	if strings.Contains(page, "One stay") {
		t.Error("the page bounds a stay that need not happen")
	}
}

func TestEveryDotLiesInThePlot(t *testing.T) {
	for _, factors := range [][]string{{"1"}, {"0.001"}, {"1000000000", "0.5"}, {"1.01", "0.999"}} {
		var points []mcsched.ServicePoint
		for _, factor := range factors {
			points = append(points, mcsched.ServicePoint{LOService: number("1"), HIBudgets: number(factor)})
		}
		plot := plotService(points)
		for _, d := range plot.Dots {
			if !(0 <= d.X && d.X <= plotWidth) || d.Y != 0 || len(plot.XMarks) > 2*plotMarks {
				t.Errorf("%v: got %+v, with %d marks", factors, d, len(plot.XMarks))
			}
		}
	}
}
