package gantt

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

// inQuanta counts in so many ticks.
func inQuanta(ticks Time) func(Time) task.Time {
	return func(quanta Time) task.Time { return task.Ticks(int64(quanta * ticks)) }
}

// stackOf has the known schedule in quanta of 10 ticks, and again in quanta of 1.
func stackOf(from, to Time) *Stack {
	coarse, fine := chartOf(0, 1, nil), chartOf(0, 1, nil)
	coarse.Real = inQuanta(10)
	fine.Tasks = model.Set{model.HI(1000, 70, 20, 80).Due(40), model.LO(1000, 60, 30)}
	report := sim.Report{Tasks: []sim.TaskReport{{Jobs: 1}, {Jobs: 1}}}
	s := &Stack{Axis: Chart{Modes: twoModes, From: from, To: to, Real: inQuanta(1)}}
	s.Add("<coarse>", coarse, report)
	s.Add("fine", fine, report)

	observeCoarse, observeFine := s.Observer(0), s.Observer(1)
	for _, e := range schedule {
		observeCoarse(e)
		e.From, e.To = 10*e.From, 10*e.To
		observeFine(e)
	}
	return s
}

func TestOneScheduleLooksTheSameInAnyQuanta(t *testing.T) {
	for _, interval := range [][2]Time{{0, 100}, {13, 87}, {31, 39}, {25, 80}, {41, 81}} {
		s := stackOf(interval[0], interval[1])
		coarse, fine := s.panels[0], s.panels[1]
		for at := range Time(11) {
			off := coarse.position(at, 100) - s.Axis.position(10*at, 100)
			if max(off, -off) > 1e-9 || coarse.shows(at) != s.Axis.shows(10*at) || fine.shows(at) != s.Axis.shows(at) {
				t.Errorf("in %v, the instant %d is off the axis", interval, at)
			}
		}
		if err := xml.Unmarshal(s.SVG(), new(struct{})); err != nil {
			t.Error(err)
		}
	}

	var out strings.Builder
	stackOf(5, 95).WriteText(&out)
	panels := strings.Split(out.String(), "\n\n")
	coarse := strings.TrimPrefix(panels[0], "\nProcessor <coarse>")
	if coarse != strings.TrimPrefix(panels[1], "Processor fine") {
		t.Errorf("the panels differ:%s", &out)
	}
}

func TestAStackShowsTheFirstOfItsGreatestSights(t *testing.T) {
	run := func(jobs int64, end Time) sim.Report {
		return sim.Report{Tasks: []sim.TaskReport{{Jobs: jobs}}, End: end}
	}
	calm, early, late, missing := run(200, 10_000), run(200, 10_000), run(200, 10_000), run(200, 10_000)
	early.Switches, early.FirstSwitch = 1, 1000
	late.Switches, late.FirstSwitch = 1, 5000
	missing.FirstMiss = &model.Miss{Deadline: 9000, Finish: 9001}
	for name, c := range map[string]struct {
		reports [2]sim.Report // The second counts in quanta of 2.
		want    []Time
	}{
		"short runs":  {[2]sim.Report{run(5, 30), run(5, 40)}, []Time{0, 80}},
		"the start":   {[2]sim.Report{calm, calm}, []Time{0, 400}},
		"a switch":    {[2]sim.Report{late, early}, []Time{1867, 2267}},
		"a miss":      {[2]sim.Report{missing, early}, []Time{8825, 9025}},
		"a crowd":     {[2]sim.Report{run(10_000, 10_000), early}, []Time{1900, 2200}},
		"an idle one": {[2]sim.Report{run(0, 0), early}, []Time{1867, 2267}},
	} {
		s := &Stack{Axis: Chart{Real: inQuanta(1)}}
		for k, report := range c.reports {
			chart := chartOf(0, 1, nil)
			chart.Real = inQuanta(Time(k + 1))
			s.Add(name, chart, report)
		}
		s.Focus()
		if got := []Time{s.Axis.From, s.Axis.To}; !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestAStackCountsTheEventsOfAllItsCharts(t *testing.T) {
	s := stackOf(0, 100)
	for k := range s.panels {
		if s.Overfull() {
			t.Fatalf("it is overfull after %d charts", k)
		}
		observe := s.Observer(k)
		for range MaxEvents / 2 {
			observe(schedule[0])
		}
	}
	if !s.Overfull() {
		t.Error("it is not overfull")
	}
}
