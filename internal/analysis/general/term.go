package general

// term bounds some work at a length, over that length's cell, and at every shorter length.
type term struct {
	// value is at the length, and end at the end of its cell. They are equal in discrete time.
	value, end Time
	// foot says that at a length shorter by d, the work is at most max(foot, value − d).
	foot Time
}

func constant(value Time) term { return term{value, value, value} }

func (a term) plus(b term) term { return term{a.value + b.value, a.end + b.end, a.foot + b.foot} }

func (a term) raised(by Time) term { return a.plus(constant(by)) }

func (a term) atLeast(b term) term {
	return term{max(a.value, b.value), max(a.end, b.end), max(a.foot, b.foot)}
}

// atMost caps a term that rises by at most 1 in its cell.
func (a term) atMost(limit Time) term {
	if a.value >= limit {
		return constant(limit)
	}
	return a
}

// beyond returns what a adds to a sum in which it takes b's place, where it is the larger.
func (a term) beyond(b term) term {
	return term{max(0, a.value-b.value), max(0, a.end-b.end), max(0, a.foot-b.foot)}
}

// stillUnless makes a constant of a term whose own length does not fall with the one that is being lowered.
func (a term) stillUnless(moves bool) term {
	if moves {
		return a
	}
	return constant(a.end)
}

// ramp returns min(limit, length), over the length's cell.
func (s *system) ramp(length, limit Time) term {
	if length >= limit {
		return constant(limit)
	}
	return term{value: length, end: length + s.cell}
}

// fits reports whether a sum is within the supply throughout a length's cell.
// If so, it also returns the longest length below at which that is not known.
func (s *system) fits(sum term, length Time) (next Time, ok bool) {
	enough, ok := s.supply.Within(sum.value, length)
	if ok && sum.end > sum.value {
		_, ok = s.supply.Within(sum.end, length+1)
	}
	fall := max(0, sum.value-sum.foot)
	return enough - fall - 1, ok
}
