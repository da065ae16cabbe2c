package certificate

// bound is an upper bound on a term, or a sum of terms, at every length up to the top of the
// cell of one length ℓ. A ramp is a term that rises at slope 1 at ℓ, because a job is running.
//
//	at ℓ + f, within the cell:  at most value + ramps·f
//	at ℓ − d:                   at most value − min(d, risen)
//
// A constant has no ramps, and has risen by nothing.
type bound struct {
	value int64 // at ℓ
	ramps int64 // how many terms are ramps
	risen int64 // how far those have risen, together
}

func constant(value int64) bound { return bound{value: value} }

// plus bounds the sum of two. It is sound because min(d, a) + min(d, b) ≥ min(d, a + b).
func (s bound) plus(other bound) bound {
	return bound{
		value: add(s.value, other.value),
		ramps: s.ramps + other.ramps,
		risen: add(s.risen, other.risen),
	}
}

// plusConstant bounds the sum of a term and a constant.
func (s bound) plusConstant(value int64) bound {
	s.value = add(s.value, value)
	return s
}

// atLeast bounds the larger of one term and a constant.
//
// A term below the constant is below it by 1 or more, so it cannot pass it within the cell.
// Otherwise the term is the larger, but it falls no further than to the constant.
func (s bound) atLeast(floor int64) bound {
	if s.value < floor {
		return constant(floor)
	}
	s.risen = min(s.risen, s.value-floor)
	return s
}

// fits reports whether the sum is at most the length, throughout that length's cell:
//
//	value + e·max(0, ramps − 1) ≤ ℓ
//
// Within the cell the length rises as fast as one ramp. Each further ramp gains up to e on it.
func (s bound) fits(length, cell int64) bool {
	return s.value+cell*max(0, s.ramps-1) <= length
}

// settled returns the sum without what its ramps have risen.
//
// A sum that fits ℓ fits every length from this one to ℓ. As the length falls by up to risen,
// the sum falls at least as fast. After that, it is at most the settled sum.
func (s bound) settled() int64 { return s.value - s.risen }
