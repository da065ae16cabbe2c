package demand

// Probe tests a condition at t. It returns t or more if the condition fails
// there. Otherwise it returns the largest instant below t that may still fail.
type Probe func(t Time) Time

// Last returns the last failing instant in [from, to].
func (probe Probe) Last(from, to Time) (Time, bool) {
	for to >= from {
		next := probe(to)
		if next >= to {
			return to, true
		}
		to = next
	}
	return 0, false
}

// Any returns a failing instant in [from, to]. It scans growing windows, so an
// early failure is found without paying for a distant end.
func (probe Probe) Any(from, to Time) (Time, bool) {
	_, at, found := probe.gallop(from, to, 7*from+64)
	return at, found
}

// First returns the first failing instant in [from, to].
func (probe Probe) First(from, to Time) (Time, bool) {
	from, at, found := probe.gallop(from, to, from/16)
	if !found {
		return 0, false
	}
	return probe.Earliest(from, at), true
}

// Earliest returns the first failing instant in [from, failing].
func (probe Probe) Earliest(from, failing Time) Time {
	for from < failing {
		middle := from + (failing-from)/2
		if at, found := probe.Last(from, middle); found {
			failing = at
		} else {
			from = middle + 1
		}
	}
	return failing
}

// gallop returns a failing instant, and an instant below which none fails.
func (probe Probe) gallop(from, to, width Time) (clear, at Time, found bool) {
	for from <= to {
		end := min(to, from+width)
		if at, found := probe.Last(from, end); found {
			return from, at, true
		}
		from, width = end+1, 4*min(width, to)+3
	}
	return 0, 0, false
}
