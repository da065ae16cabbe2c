// Package gantt draws part of a simulated schedule.
package gantt

import (
	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

// Time is short for [model.Time].
type Time = model.Time

// MaxEvents is as many as a chart holds.
const MaxEvents = 50_000

// Chart is the events that touch an interval.
type Chart struct {
	Title    string
	Tasks    model.Set
	Names    []string
	From, To Time
	// Real gives a time in the user's unit.
	Real func(Time) task.Time
	// Overfull says that events were left out.
	Overfull bool

	events []sim.Event
}

// Observe keeps an event if it can be seen.
func (c *Chart) Observe(e sim.Event) {
	end := e.To
	if isJob(e) {
		end = max(end, e.From+c.Tasks[e.Task].Deadline)
	}
	if e.From > c.To || end < c.From {
		return
	}
	if c.Overfull = len(c.events) == MaxEvents; !c.Overfull {
		c.events = append(c.events, e)
	}
}

func isJob(e sim.Event) bool { return e.Kind == sim.Finished || e.Kind == sim.Dropped }

// Focus picks the interval to show: all of a short run, or else the first miss,
// the first switch or the start.
func (c *Chart) Focus(report sim.Report) {
	const jobsShown = 150
	jobs := report.Total().Jobs
	span := min(2*c.Tasks.LongestPeriod(), max(1, report.End/Time(max(1, jobs)))*jobsShown)
	switch miss := report.FirstMiss; {
	case jobs <= jobsShown/3:
		c.From, span = 0, report.End
	case miss != nil:
		c.From = max(0, miss.Deadline-span+span/8)
	case report.Switches > 0:
		c.From = max(0, report.FirstSwitch-span/3)
	}
	c.To = max(c.From+1, min(c.From+span, report.End))
	if miss := report.FirstMiss; miss != nil && miss.Finish-c.To < span {
		c.To = max(c.To, miss.Finish)
	}
}

func (c *Chart) shows(t Time) bool { return c.From <= t && t <= c.To }

func (c *Chart) text(t Time) string { return plaintext.Time(c.Real(t)) }
