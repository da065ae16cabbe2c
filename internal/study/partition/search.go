package partition

import "mcsched/internal/model"

// Allowances at effort 1. They trade sets placed against the time to give up, which is a few seconds.
const (
	glanceAllowance   = 5_000_000
	hurriedAllowance  = 150_000_000
	completeAllowance = 600_000_000

	// Between so many cores, every allowance grows as the cost of judging them all does.
	fewCores, manyCores = 16, 64
)

func (p *placer) allowance(standard int64) int64 {
	return p.Problem.Allowance(standard) / fewCores * int64(min(max(fewCores, p.Cores), manyCores))
}

// search is the strategy auto. Each stage costs more than the one before.
func (p *placer) search() (layout, model.Reason) {
	even := p.balanced()
	if p.judge.allPass(even, hurried) {
		return even, ""
	}
	if reason := p.judgeEachAlone(); reason != "" {
		return nil, reason
	}
	found, reason := p.hurry(p.judge, even, p.allowance(glanceAllowance))
	if reason == model.BudgetExhausted {
		if p.judge.allPass(even, patient) {
			return even, ""
		}
		found, reason = p.hurry(p.judge, even, p.allowance(hurriedAllowance))
	}

	switch reason {
	case "", model.NoPartitionPasses:
		return found, reason
	case model.NoPartitionFound: // Only tests that were hurried stand in the way.
		found, reason = p.enumerate(p.judge, patient, p.allowance(completeAllowance))
	default:
		if found = p.repair(p.judge, patient, even, p.allowance(hurriedAllowance)); found != nil {
			return found, ""
		}
	}
	if reason == model.BudgetExhausted {
		return nil, model.NoPartitionFound
	}
	return found, reason
}

// hurry tries the complete search and a repair, each with hurried tests and the allowance.
// Its reasons are those of [placer.enumerate].
func (p *placer) hurry(j *judge, from layout, allowance int64) (layout, model.Reason) {
	found, reason := p.enumerate(j, hurried, allowance)
	if reason != model.BudgetExhausted {
		return found, reason
	}
	if found = p.repair(j, hurried, from, allowance); found != nil {
		return found, ""
	}
	return nil, reason
}

// judgeEachAlone returns why the search is over, if some group fails on a core of its own.
func (p *placer) judgeEachAlone() model.Reason {
	for member, g := range p.groups {
		ruling := p.judge.rule([]int{member}, patient)
		if ruling.proof != nil {
			continue
		}
		p.culprits = g.items
		if ruling.final {
			return model.NoPartitionPasses
		}
		return model.NoPartitionFound
	}
	return ""
}
