package margin

import (
	"context"
	"slices"
)

// This file finds a rung at which several processors are all proved. A test need not be monotone, so
// one that is proved at its own figure may fail at a smaller one. Each is therefore tried at the least.

// unbounded is the figure of a processor that has none, such as one without HI budgets.
const unbounded = -1

// claim is what was found for one processor: a rung at which holds does, or [unbounded].
type claim struct {
	rung  int64
	holds proof
}

// claims has one for each processor. They are tried on so many cores.
type claims struct {
	list    []claim
	workers int
}

func (c *claims) add(rung int64, holds proof) { c.list = append(c.list, claim{rung, holds}) }

// least returns the first with the least figure, or -1 if none has one.
func (c *claims) least() int {
	first := -1
	for k, own := range c.list {
		if own.rung != unbounded && (first < 0 || own.rung < c.list[first].rung) {
			first = k
		}
	}
	return first
}

// firstToFail returns -1 if all hold at the rung. If ctx ends, some fail.
func (c *claims) firstToFail(ctx context.Context, rung int64) int {
	holds := make([]bool, len(c.list))
	var trials []func()
	for k, own := range c.list {
		trials = append(trials, func() { holds[k] = own.rung == rung || own.holds(rung) })
	}
	if RunAll(ctx, c.workers, trials) != nil {
		return 0
	}
	return slices.Index(holds, false)
}

// factor returns a rung at which all hold, or 0, and the one that binds. Some claim must have a figure.
func (c *claims) factor(ctx context.Context) (rung int64, binding int) {
	return c.common(ctx, largestBelow)
}

// share is like factor. 0 is a share too, so it returns [unbounded] if not even that holds.
func (c *claims) share(ctx context.Context) (thousandths int64, binding int) {
	thousandths, binding = c.common(ctx, func(bad int64, holds func(int64) bool) int64 {
		return boundary(0, bad, holds)
	})
	if thousandths == 0 && c.firstToFail(ctx, 0) >= 0 {
		return unbounded, binding
	}
	return thousandths, binding
}

// common leaves the rung 0 untried. below searches under a rung that fails.
func (c *claims) common(ctx context.Context, below func(bad int64, holds func(int64) bool) int64) (int64, int) {
	binding := c.least()
	rung := c.list[binding].rung
	allHold := func(rung int64) bool {
		failing := c.firstToFail(ctx, rung)
		if failing >= 0 {
			binding = failing // The search closes in, so the last to fail is just beyond its end.
		}
		return failing < 0
	}
	if rung > 0 && !allHold(rung) {
		rung = below(rung, allHold)
	}
	return rung, binding
}
