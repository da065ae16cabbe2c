package margin

import (
	"context"
	"slices"

	"mcsched/task"
)

// A trade-off's factors are counted in thousandths, and have three digits.
const (
	tradePlaces = 3
	tradeOne    = 1000
)

// Trade is a share of the LO service, and a factor on the HI budgets that is proved with it.
type Trade struct{ Share, Factor task.Time }

// tradeSteps returns into how many parts the shares are cut. Each costs as much as a task's limit.
func tradeSteps(tasks int) int64 {
	const few, many, most = 10, 4, 2
	switch {
	case tasks <= fewTasks:
		return few
	case tasks <= MaxDetailed:
		return many
	}
	return most
}

// TradeOff returns the largest factor found at evenly spaced shares from 0 to 1, leaving out those
// with none. It is empty if no task can overrun, or none can be degraded.
func (s *Study) TradeOff(ctx context.Context, workers int) ([]Trade, error) {
	if !slices.ContainsFunc(s.set.Tasks, hasHIBudget) || !slices.ContainsFunc(s.set.Tasks, s.isBelowTop) {
		return nil, nil
	}
	steps := tradeSteps(len(s.set.Tasks))
	trades := make([]Trade, steps+1)
	var searches []func()
	for k := range steps + 1 {
		searches = append(searches, func() { trades[k] = s.trade(ctx, k*wholeShare/steps) })
	}
	if err := RunAll(ctx, workers, searches); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(trades, func(t Trade) bool { return !t.Factor.Positive() }), nil
}

func (s *Study) trade(ctx context.Context, thousandths int64) Trade {
	factor := func(rung int64) task.Time { return task.Ticks(threeDigits.value(rung)).Shift(-tradePlaces) }
	full := atFullRate(s.set)
	at := func(rung int64) trial {
		return s.try(ctx, s.withShare(scaled(full, s.scaleHI, factor(rung)), thousandths))
	}

	// Keep to the side of the factor 1 that analyze puts this share on, so that the curve agrees with the LO service.
	good, bad := int64(0), threeDigits.rung(tradeOne)
	if at(bad).passes() {
		good, bad = bad, threeDigits.rung(maxFactor/factorOne*tradeOne)+1
	}
	return Trade{Share: shareAt(thousandths), Factor: factor(push(at, good, bad))}
}
