package margin

import (
	"context"
	"slices"

	"mcsched/internal/analysis/search"
	"mcsched/task"
)

const (
	// A trade-off's factors are counted in thousandths, and have three digits.
	tradePlaces = 3
	tradeOne    = 1000
	// tradeParts is into how many the shares are cut.
	tradeParts = 4
	// No dot is looked for within so many thousandths of one that is known.
	tradeSpacing = 80
	// Each dot gets one part in tradeShare of the work that the LO service has.
	tradeShare = 6
	// tradeCloseness ends the search for one within 1% of a failure, and the first stride is so many times that.
	tradeCloseness = 100
	tradeStride    = 3
)

// Trade is a share of the LO service, and a factor on the HI budgets that is proved with it.
type Trade struct{ Share, Factor task.Time }

// TradeOff returns the largest factor found at some shares from 0 to 1, leaving out those with none. It is empty
// if no task can overrun, or none can be degraded. It starts from the set's factor on the HI budgets and its
// share of the service, where those are given. If ctx ends, it returns what it has and an error.
func (s *Study) TradeOff(ctx context.Context, hiBudgets, service task.Time) ([]Trade, error) {
	if !slices.ContainsFunc(s.set.Tasks, hasHIBudget) || !slices.ContainsFunc(s.set.Tasks, s.isBelowTop) {
		return nil, nil
	}
	var trades []Trade
	if hiBudgets.Positive() && !slices.ContainsFunc(s.set.Tasks, runsOn) {
		trades = append(trades, Trade{Share: shareAt(0), Factor: hiBudgets})
	}
	if service.Positive() && thousandthsOf(service) < wholeShare { // At the whole share, a larger factor may hold.
		trades = append(trades, Trade{Share: service, Factor: task.Ticks(1)})
	}

	scout := newScout(ctx, s.set, search.MostPressed)
	purse := s.try(ctx, s.set).servicePurse() / tradeShare
	for share := int64(0); share <= wholeShare && ctx.Err() == nil; share += wholeShare / tradeParts {
		neighbour, distance := nearestTrade(trades, share)
		if distance == 0 || distance < tradeSpacing && 0 < share && share < wholeShare {
			continue
		}
		var proved int64
		if service.Given() && share == thousandthsOf(service) { // The curve must agree with that.
			proved = threeDigits.rung(tradeOne)
		}
		if found := s.trade(scout, share, neighbour, purse, proved); found.Factor.Positive() {
			trades = append(trades, found)
		}
	}
	slices.SortFunc(trades, func(a, b Trade) int { return a.Share.Compare(b.Share) })
	if ctx.Err() != nil {
		return withoutDents(trades), ErrStopped
	}
	return withoutDents(trades), nil
}

// nearestTrade also returns how many thousandths its share is away. If there is none, it makes one up to start from.
func nearestTrade(trades []Trade, share int64) (nearest Trade, distance int64) {
	nearest, distance = Trade{Share: shareAt(share), Factor: task.Ticks(1)}, wholeShare+1
	for _, trade := range trades {
		own := thousandthsOf(trade.Share)
		if apart := max(own, share) - min(own, share); apart < distance {
			nearest, distance = trade, apart
		}
	}
	return nearest, distance
}

// withoutDents leaves out each trade whose factor is below that of one with more service. Its search fell short.
func withoutDents(trades []Trade) []Trade {
	for k := len(trades) - 2; k >= 0; k-- {
		if trades[k].Factor.Compare(trades[k+1].Factor) < 0 {
			trades = slices.Delete(trades, k, k+1)
		}
	}
	return trades
}

// trade returns a factor of 0 if none is proved. good is a rung that is, or 0.
func (s *Study) trade(scout *scout, share int64, neighbour Trade, purse, good int64) Trade {
	factor := func(rung int64) task.Time { return task.Ticks(threeDigits.value(rung)).Shift(-tradePlaces) }
	full := atFullRate(s.set)
	p := pursuit{scout: scout, good: good, top: threeDigits.rung(maxFactor/factorOne*tradeOne) + 1, purse: purse}
	p.at = func(rung int64) trial {
		return s.try(scout.ctx, s.withShare(scaled(full, s.scaleHI, factor(rung)), share))
	}
	p.closeness = func(rung int64) int64 {
		value := threeDigits.value(rung)
		return max(1, threeDigits.rung(value+value/tradeCloseness)-rung)
	}
	guess := threeDigits.rung(s.likelyFactor(share, neighbour))
	p.run(guess, tradeStride*p.closeness(guess))
	return Trade{Share: shareAt(share), Factor: factor(p.good)}
}

// likelyFactor returns the one, in thousandths, that leaves the highest mode the neighbour's utilisation.
func (s *Study) likelyFactor(share int64, neighbour Trade) int64 {
	var served, overrunning float64
	for _, t := range s.set.Tasks {
		switch {
		case s.isBelowTop(t):
			served += load(t)
		case hasHIBudget(t):
			overrunning += load(t)
		}
	}
	factor := thousandthsOf(neighbour.Factor)
	if overrunning == 0 {
		return factor
	}
	lost := float64(share-thousandthsOf(neighbour.Share)) * served / overrunning
	return int64(min(max(1, float64(factor)-lost), maxFactor))
}
