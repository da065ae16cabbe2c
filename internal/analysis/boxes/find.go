package boxes

// Conditions are those of a busy-window test, over a box.
type Conditions interface {
	// Narrow shrinks a box without losing a violation, and reports whether anything is
	// left. If one t and one threshold are left, they are a violation at the last W.
	Narrow(Box) (Box, bool)
	// RuleOut may split the box that Narrow last returned, with a task ruled out in the upper part.
	RuleOut(Box) (lower, upper Box, split bool)
}

// Find returns a violation in the box, as a narrowed box of one t and one threshold.
func Find(c Conditions, b Box) (Box, bool) { return finder{Conditions: c}.find(b) }

// FindLong is Find, but looks at the longer lengths first.
func FindLong(c Conditions, b Box) (Box, bool) { return finder{Conditions: c, longFirst: true}.find(b) }

type finder struct {
	Conditions
	longFirst bool
}

func (c finder) find(b Box) (Box, bool) {
	lastStart := b.Start.High
	b, left := c.Narrow(b)
	if !left {
		return Box{}, false
	}
	if lower, upper, split := c.RuleOut(b); split {
		return c.findInEither(upper, lower)
	}
	if b.Single() {
		return b, true
	}
	if b.Start.High == lastStart { // Splitting did not help, so the corner may well be real.
		if violation, found := c.find(b.Corner()); found {
			return violation, true
		}
	}
	lower, upper := b.halves()
	if c.longFirst {
		return c.findInEither(upper, lower)
	}
	return c.findInEither(lower, upper)
}

func (c finder) findInEither(first, second Box) (Box, bool) {
	if violation, found := c.find(first); found {
		return violation, true
	}
	return c.find(second)
}
