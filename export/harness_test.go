package export

import (
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/model"
)

// endOfScenario is the line that the harness prints after each scenario.
const endOfScenario = "end\n"

type job struct {
	task               int
	release, execution model.Time
}

// scenarioText is the harness's input. The table is padded with empty tasks to the width of the export.
func scenarioText(firstReading uint64, tasks model.Set, width int, jobs []job) string {
	var text strings.Builder
	fmt.Fprintln(&text, firstReading, len(jobs))

	table := make(model.Set, width)
	copy(table, tasks)
	for _, t := range table {
		level := 0
		if t.HI {
			level = 1
		}
		fmt.Fprintln(&text, level, t.Period, t.Deadline, t.Virtual, t.BudgetLO, t.BudgetHI)
	}
	for _, j := range jobs {
		fmt.Fprintln(&text, j.task, j.release, j.execution)
	}
	return text.String()
}

// decisions are what a scheduler did, in a form that can be compared.
type decisions struct {
	events    []string // every line but "ran", sorted
	stretches []stretch
}

// stretch is a time for which one task ran without a break.
type stretch struct {
	task     int
	from, to model.Time
}

// parseDecisions reads the harness's lines, "KIND TASK TIME" or "ran TASK FROM TO".
// It keeps what happens before end.
func parseDecisions(lines string, end model.Time) decisions {
	var d decisions
	for line := range strings.Lines(lines) {
		var kind string
		var s stretch
		fmt.Sscan(line, &kind, &s.task, &s.from, &s.to)
		if s.from >= end {
			continue
		}
		if kind == "ran" {
			s.to = min(s.to, end)
			d.addStretch(s)
		} else {
			d.events = append(d.events, strings.TrimSpace(line))
		}
	}
	slices.Sort(d.events)
	return d
}

// addStretch joins a task's adjoining stretches.
func (d *decisions) addStretch(s stretch) {
	if len(d.stretches) > 0 {
		last := &d.stretches[len(d.stretches)-1]
		if last.task == s.task && last.to == s.from {
			last.to = s.to
			return
		}
	}
	d.stretches = append(d.stretches, s)
}

func (d decisions) equal(other decisions) bool {
	return slices.Equal(d.events, other.events) && slices.Equal(d.stretches, other.stretches)
}
