package complete

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// nearPeriods is how many of the longest period a busy period may span, to serve
// as every choice's horizon. Beyond that it pays to work out each choice's own.
const nearPeriods = 64

// Premise tests LO mode on its own. A failure must stay however much more is tightened.
type Premise interface {
	// Floor returns the least virtual deadline that is worth trying for a task.
	Floor(*model.Task) Time
	// Moved says that a task has a new virtual deadline.
	Moved(task int, virtual Time)
	// Holds tests the current deadlines. Lengths below from are known to pass.
	Holds(from Time) bool
}

// proposition1 is the premise of the paper's model.
type proposition1 struct {
	meter *work.Meter
	inLO  demand.Workload // with the current deadlines
	probe demand.Probe
	busy  demand.Horizon
	// busyIsNear says that the busy period serves as the horizon.
	busyIsNear bool
}

// Proposition1 starts from the problem's virtual deadlines.
func Proposition1(meter *work.Meter, p model.Problem) Premise {
	inLO := demand.InLO(p.Tasks).Under(p.Interference)
	busy := inLO.BusyPeriod(meter, inLO.Utilisation())
	return &proposition1{
		meter:      meter,
		inLO:       inLO,
		probe:      inLO.Probe(meter),
		busy:       busy,
		busyIsNear: !busy.Partial && busy.End <= nearPeriods*inLO.LongestPeriod(),
	}
}

func (p *proposition1) Floor(task *model.Task) Time { return task.BudgetLO }

func (p *proposition1) Moved(task int, virtual Time) { p.inLO.Streams[task].Deadline = virtual }

func (p *proposition1) Holds(from Time) bool {
	if !p.busyIsNear {
		return p.inLO.Fits(p.meter)
	}
	// A failure beyond the busy period implies one that much sooner. But interference
	// alone can overload a length at which no job is due, and such a one does not count.
	end := p.busy.End
	if len(p.inLO.Interference) > 0 {
		end += p.inLO.ShortestDeadline()
	}
	_, fails := p.probe.Last(from, end)
	return !fails
}
