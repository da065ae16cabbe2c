package demand

// Probe tests a condition at t. It returns t or more if the condition fails
// there. Otherwise it returns the largest instant below t that may still fail.
type Probe func(t Time) Time

// A scan goes backwards, but most failures are early. So Any and First scan
// stretches that grow. These numbers change only their speed.
const (
	// Any's first stretch is anyLead times its start, and at least anyLeast long.
	anyLead  = 7
	anyLeast = 64
	// First's is its start over firstDivisor, since callers resume near a failure.
	firstDivisor = 16
	// growth is how many times as many instants each further stretch holds.
	growth = 4
)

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

// Any returns a failing instant in [from, to]. An early failure is found without
// paying for a distant end.
func (probe Probe) Any(from, to Time) (Time, bool) {
	_, failing, found := probe.gallop(from, to, anyLead*from+anyLeast)
	return failing, found
}

// First returns the first failing instant in [from, to].
func (probe Probe) First(from, to Time) (Time, bool) {
	from, failing, found := probe.gallop(from, to, from/firstDivisor)
	if !found {
		return 0, false
	}
	return probe.Earliest(from, failing), true
}

// Earliest returns the first failing instant in [from, failing].
func (probe Probe) Earliest(from, failing Time) Time {
	for from < failing {
		middle := from + (failing-from)/2
		if earlier, found := probe.Last(from, middle); found {
			failing = earlier
		} else {
			from = middle + 1
		}
	}
	return failing
}

// gallop returns a failing instant, and an instant below which none fails.
func (probe Probe) gallop(from, to, width Time) (clear, failing Time, found bool) {
	for from <= to {
		end := min(to, from+width)
		if failing, found := probe.Last(from, end); found {
			return from, failing, true
		}
		from = end + 1
		width = growth*(min(width, to)+1) - 1
	}
	return 0, 0, false
}
