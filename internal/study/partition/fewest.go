package partition

import (
	"context"

	"mcsched/internal/model"
)

// descentAllowance ends the taking away of cores, one by one. Only with hundreds does that go on so long.
const descentAllowance = 500_000_000

// Fewest is a placement on as few cores as were found.
type Fewest struct {
	Answer
	// Cores is what it is for. After a failure it is the most that were tried.
	Cores int
	// NoFewerPass says that no partition on one core less passes the test.
	NoFewerPass bool
}

// PlaceOnFewest tries from the question's cores up to the given number.
func (s *Strategy) PlaceOnFewest(ctx context.Context, q Question, most int) Fewest {
	p := newPlacer(ctx, q)
	if culprits := p.pinnedApart(); culprits != nil {
		return Fewest{Answer: Answer{Reason: model.NoPartitionPasses, Culprits: culprits, PinnedApart: true}}
	}
	alone := func(p *placer) (layout, model.Reason) { return nil, p.judgeEachAlone() }
	if _, reason := p.attempt(alone); reason != "" {
		return Fewest{Answer: p.conclude(s, nil, reason), Cores: q.Cores}
	}
	_, free := p.start()
	most = max(q.Cores, min(most, q.Cores+len(free))) // Each group can then have its own.

	// A failure of the whole search is slow, so it starts from where a quick one succeeds, and fails only once.
	quick := s.run
	if s == Auto {
		quick = (*placer).glance
	}
	found, reason := p.climb(quick, q.Cores, most)
	if reason != "" {
		found, reason = p.attempt(s.run)
	}
	fewest := Fewest{Cores: p.Cores}
	end := p.meter.Spent() + p.allowance(descentAllowance)
	for reason == "" && s == Auto && p.Cores > q.Cores && p.meter.Spent() < end {
		p.Cores--
		fewer, why := p.attempt(s.run)
		if why != "" {
			fewest.NoFewerPass = why == model.NoPartitionPasses
			break
		}
		found, fewest.Cores = fewer, p.Cores
	}
	p.Cores = fewest.Cores
	fewest.Answer = p.conclude(s, found, reason)
	return fewest
}

// climb sets the cores to a number at which a strategy succeeds, though not at one less, or else to the most.
// It takes steps that double, and then bisects.
func (p *placer) climb(run func(*placer) (layout, model.Reason), least, most int) (layout, model.Reason) {
	failed := least - 1
	p.Cores = least
	found, reason := p.attempt(run)
	for step := 1; reason != ""; step *= 2 {
		if reason == model.Interrupted || p.Cores == most {
			return nil, reason
		}
		failed = p.Cores
		p.Cores = min(most, failed+step)
		found, reason = p.attempt(run)
	}
	for len(found)-failed > 1 {
		p.Cores = (failed + len(found)) / 2
		if fewer, why := p.attempt(run); why == "" {
			found = fewer
		} else {
			failed = p.Cores
		}
	}
	p.Cores = len(found)
	return found, ""
}

// glance is the start of the strategy auto.
func (p *placer) glance() (layout, model.Reason) {
	even := p.balanced()
	if p.judge.allPass(even, hurried) {
		return even, ""
	}
	return p.hurry(p.judge, even, p.allowance(glanceAllowance))
}
