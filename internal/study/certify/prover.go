package certify

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/window"
	"mcsched/internal/certificate"
	"mcsched/internal/engine/grid"
	"mcsched/internal/work"
)

// prover searches for the steps of a certificate. It need not be trusted: the checker replays them.
type prover struct {
	meter    *work.Meter
	workload *certificate.Workload

	suspects int                // how many of the first rows to try ruling out
	steps    []certificate.Step // the steps about the switch, so far
}

// prove fills in the evidence of a certificate whose method is "edf" so far. Where it finds no
// proof, it leaves evidence that the checker refuses. Call it in [certificate.Guard].
func (p *prover) prove(c *certificate.Certificate, g *grid.Grid) {
	e := &c.Evidence
	p.workload = c.Workload()

	if window.FitsAtLargest(p.meter, g.Problem) {
		e.Largest = p.clearMode(p.workload.AtLargest())
		return
	}

	stepsInLO := p.clearMode(p.workload.InLO())
	stepsInHI := p.clearMode(p.workload.InHI())
	e.Method = certificate.MethodWindow
	e.LO = stepsInLO
	e.HI = stepsInHI

	if length, ok := p.busyPeriod(g); ok {
		e.BusyPeriod = length
	}
	p.suspects = countSuspects(g)
	p.clear(p.workload.FirstBox(g.Problem.Continuous, e.BusyPeriod))
	e.Switch = p.steps
}

// busyPeriod returns a bound on the busy period of LO mode, unless that is out of reach.
func (p *prover) busyPeriod(g *grid.Grid) (length int64, ok bool) {
	inLO := demand.InLO(g.Problem.Tasks).Under(g.Problem.Interference)
	busy := inLO.BusyPeriod(p.meter, inLO.Utilisation())
	if busy.Partial {
		return 0, false
	}
	if hyperperiod, ok := inLO.Hyperperiod(busy.End); ok {
		return int64(hyperperiod), true
	}
	return int64(busy.End), true
}

// countSuspects returns how many rows to try ruling out: all of them if the window test would, and
// otherwise none.
func countSuspects(g *grid.Grid) int {
	tasks := g.Problem.Tasks
	if tasks.CountHI() > window.MaxSuspects {
		return 0
	}
	return len(tasks)
}
