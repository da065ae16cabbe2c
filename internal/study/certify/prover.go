package certify

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/window"
	"mcsched/internal/certificate"
	"mcsched/internal/engine/grid"
	"mcsched/internal/work"
)

type prover struct {
	meter *work.Meter
	rows  []certificate.Row
	// refined is how many of the first rows to try ruling out.
	refined int
	steps   []certificate.Step
}

func (p *prover) prove(c *certificate.Certificate, g *grid.Grid) {
	e := &c.Evidence
	if p.rows = c.Rows(); window.FitsAtLargest(p.meter, g.Problem) {
		e.Largest = p.clearMode(certificate.Largest(p.rows))
		return
	}
	e.Method, e.LO, e.HI = "window", p.clearMode(certificate.InLO(p.rows)), p.clearMode(certificate.InHI(p.rows))
	inLO := demand.InLO(g.Problem.Tasks)
	if busy := inLO.BusyPeriod(p.meter, inLO.Utilisation()); !busy.Partial {
		e.BusyPeriod = int64(busy.End)
		if hyperperiod, ok := inLO.Hyperperiod(busy.End); ok {
			e.BusyPeriod = int64(hyperperiod)
		}
	}
	var his int
	for _, t := range g.Plain {
		if t.HI {
			his++
		}
	}
	if his <= window.MaxRefined {
		p.refined = len(g.Plain)
	}
	p.clear(certificate.Whole(p.rows, g.Problem.Continuous, e.BusyPeriod))
	e.Switch = p.steps
}

// stepsShown is how many jumps of QPA get a line each, before they are grouped.
const stepsShown = 2000

func (p *prover) clearMode(mode certificate.Mode) (steps []certificate.Step) {
	for first, t := mode.Range(); t >= first; {
		step := certificate.Step{Rule: "demand"}
		for ; t >= first && step.Times < 1+int64(max(0, len(steps)-stepsShown)); step.Times++ {
			p.meter.Spend(len(mode))
			next := mode.Demand(t) - 1
			if next >= t {
				return steps // The checker will refuse.
			}
			t = next
		}
		step.To = t
		steps = append(steps, step)
	}
	return steps
}

// narrow applies rules while any helps, and reports whether anything is left.
func (p *prover) narrow(b *certificate.Box) bool {
	if !b.Tidy() {
		return false
	}
	rules := []string{"after", "level", "total", "most"}
	for k, idle := 0, 0; idle < len(rules); k, idle = (k+1)%len(rules), idle+1 {
		step := certificate.Step{Rule: rules[k]}
		for left := true; ; {
			p.meter.Spend(3 * len(p.rows))
			to, ok := b.Lower(step.Rule)
			if ok {
				step.To, step.Times, left, idle = to, step.Times+1, b.Tidy(), 0
			}
			if step.Times > 0 && (!ok || !left) {
				p.steps = append(p.steps, step)
			}
			if !left {
				return false
			}
			if !ok {
				break
			}
		}
	}
	return true
}

// clear lists steps that empty a box, and reports whether it could.
func (p *prover) clear(b certificate.Box) bool {
	if !p.narrow(&b) {
		return true
	}
	step := certificate.Step{Rule: "split-switch", To: b.T.Low + (b.T.High-b.T.Low)/2}
	if b.V.High-b.V.Low > b.T.High-b.T.Low {
		step = certificate.Step{Rule: "split-level", To: b.V.Low + (b.V.High-b.V.Low)/2}
	}
	if blocking, found := p.blocking(b); found {
		step = blocking
	} else if b.T.Low == b.T.High && b.V.Low == b.V.High {
		return false
	}
	p.steps = append(p.steps, step)
	parts, _ := b.Apply(step)
	if step.Rule == "gainer" {
		return !p.narrow(&parts[1]) && p.clear(parts[0])
	}
	return p.clear(parts[1]) && p.clear(parts[0])
}

// blocking looks for a task that cannot be a gainer at the last W. It returns the
// step that rules it out, or else the split at which that begins.
func (p *prover) blocking(b certificate.Box) (certificate.Step, bool) {
	kept := len(p.steps)
	for i := range p.refined {
		step := certificate.Step{Rule: "gainer", To: int64(i)}
		parts, ok := b.Apply(step)
		if !ok {
			continue
		}
		left := p.narrow(&parts[1])
		if p.steps = p.steps[:kept]; !left {
			return step, true
		}
		if top := parts[1].W.High; top < b.W.High {
			return certificate.Step{Rule: "split-start", To: top}, true
		}
	}
	return certificate.Step{}, false
}
