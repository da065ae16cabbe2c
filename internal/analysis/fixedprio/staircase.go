package fixedprio

import "mcsched/internal/work"

const (
	// termsToSort is the price of putting a release into a table, in terms of a sum. Moving one that is there
	// costs half a term. Both are a quarter of the time taken, since a table is mostly used long after.
	termsToSort = 4
	// mostSteps keeps a table under 25 MB.
	mostSteps = 1 << 19
)

// staircase is Σ n(t)·C over a list of streams that only grows. It has a table for the first of them, and adds
// up the rest. It brings the table up to date once that adding has reached the price of doing so.
type staircase struct {
	// last is the last sum, since the next is often the same.
	last tread
	all  streams
	table
	// tabled is how many streams the table has.
	tabled int
	// beyond is paid for lengths beyond the horizon, and left for the streams that are left out.
	beyond, left rent
}

// tread is a sum that holds for the lengths above one, and up to another.
type tread struct{ above, upTo, sum Time }

// rent counts the terms that were added up for want of an update. That is next considered when they pass due.
type rent struct{ terms, due int }

// workshop is what the staircases of a ledger share.
type workshop struct {
	meter *work.Meter
	sorter
	// outgrown says that a table was paid for, and would have been too large.
	outgrown bool
}

func (s *staircase) add(more stream) {
	s.all = append(s.all, more)
	s.last = tread{}
}

// sum returns the work that is released in the first length > 0.
func (s *staircase) sum(w *workshop, length Time) Time {
	if length <= s.last.above || length > s.last.upTo {
		s.climb(w, length)
	}
	return s.last.sum
}

// climb sets the last sum to that of a length.
func (s *staircase) climb(w *workshop, length Time) {
	if length <= s.horizon && s.tabled == len(s.all) {
		at := s.find(length)
		s.last = tread{above: s.steps[at-1].at, upTo: s.steps[at].at, sum: s.steps[at].before}
		return
	}
	sum := s.untabled(w, length).normal(length)
	if length <= s.horizon {
		sum = min(sum+s.steps[s.find(length)].before, farthest+1)
	}
	s.last = tread{above: length - 1, upTo: length, sum: sum}
}

// toTry is [streams.toTry] for all the streams.
func (s *staircase) toTry(w *workshop, first, last Time) (earliest, latest Time) {
	earliest, latest = s.untabled(w, last+1).toTry(first, last)
	if last >= s.horizon {
		return earliest, latest
	}
	return min(earliest, s.steps[s.find(first)].at), max(latest, s.steps[s.find(last+1)-1].at)
}

// untabled returns the streams that the table does not answer for at a length, after any update that is due.
func (s *staircase) untabled(w *workshop, length Time) streams {
	further := length + length/2 // Lower tasks ask for more.
	switch {
	case length <= s.horizon:
		if s.left.pay(len(s.all) - s.tabled) {
			s.update(w, &s.left, s.all[s.tabled:], 1, s.horizon, len(s.all))
		}
	case s.tabled == 0:
		if s.left.pay(len(s.all)) {
			s.update(w, &s.left, s.all, 1, further, len(s.all))
		}
	case s.beyond.pay(s.tabled):
		s.update(w, &s.beyond, s.all[:s.tabled], s.horizon, further, s.tabled)
	}

	rest := s.all
	if length <= s.horizon {
		rest = rest[s.tabled:]
	}
	w.meter.Spend(len(rest))
	return rest
}

// pay reports whether the rent is then past due.
func (r *rent) pay(terms int) bool {
	r.terms += terms
	return r.terms > r.due
}

// update adds some streams' releases from an instant on, if the rent has paid for that.
// They complete the table for the first tabled streams, up to the horizon.
func (s *staircase) update(w *workshop, paid *rent, some streams, from, horizon Time, tabled int) {
	w.meter.Spend(len(some))
	count := some.count(from, horizon)
	price := tabled + len(s.steps)/2 + termsToSort*count
	paid.due = 2 * paid.terms
	if paid.terms < price {
		return
	}
	total := s.all[:tabled].normal(horizon)
	if len(s.steps)+count >= mostSteps || total > farthest {
		w.outgrown = true
		return
	}

	w.meter.Spend(price)
	s.merge(w.releases(some, from, horizon), horizon, total)
	s.tabled = tabled
	*paid = rent{due: tabled + len(s.steps)/2}
}
