package certify

import "mcsched/internal/certificate"

// stepsShown is how many applications of the rule "demand" get a step each. After that each step
// holds one more than the last, which trades a file that is easy to follow for a short one.
const stepsShown = 2000

// clearMode returns steps that show that demand fits at every length, by the jumps of QPA.
// If it does not fit, they stop short, and the checker will refuse them.
func (p *prover) clearMode(mode certificate.Mode) []certificate.Step {
	var steps []certificate.Step
	lengths := mode.Lengths()

	t := lengths.High
	for t >= lengths.Low {
		maxTimes := int64(1 + max(0, len(steps)-stepsShown))

		var times int64
		for t >= lengths.Low && times < maxTimes {
			p.meter.Spend(mode.Terms())
			next, fits := mode.LowerByDemand(t)
			if !fits {
				return steps
			}
			t = next
			times++
		}
		steps = append(steps, certificate.Step{Rule: certificate.RuleDemand, Times: times, To: t})
	}
	return steps
}
