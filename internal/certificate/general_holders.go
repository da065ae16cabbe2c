package certificate

// tally is a sum with a term for each row, in which a holder counts something else instead.
type tally struct {
	terms []term
	sum   term

	// Of the rows that have fresh jobs or are carried:
	top      int64 // the largest HI-mode span
	blocking int64 // B'

	// The largest extra of a holder so far:
	byRow, byResource []term
	// The most that the one far section adds to the sum of either:
	farByRow, farByResource term
}

func (w *Workload) newTally() *tally {
	return &tally{
		terms:      make([]term, len(w.Rows)),
		byRow:      make([]term, len(w.Rows)),
		byResource: make([]term, w.general.resources),
	}
}

// count gives row i its term. urgent says that it has fresh jobs or is carried.
func (t *tally) count(i int, r *Row, work term, urgent bool) {
	t.terms[i] = work
	t.sum = t.sum.plus(work)
	if urgent {
		t.top = max(t.top, r.spanInHI())
		t.blocking = max(t.blocking, r.B)
	}
}

// isLive reports whether the section can keep an urgent job waiting. Count every row first.
func (t *tally) isLive(s *section) bool { return s.ceilingInHI <= t.top }

// extra is what a holder counts beyond its row's term.
func (t *tally) extra(s *section, held term) term { return held.beyond(t.terms[s.row]) }

// allowHolder lets the section's row be a holder, which then counts held.
func (t *tally) allowHolder(s *section, held term) {
	extra := t.extra(s, held)
	t.byRow[s.row] = t.byRow[s.row].larger(extra)
	t.byResource[s.resource] = t.byResource[s.resource].larger(extra)
}

// allowFar lets the section be the one that is far, by Lemma 1. Allow the other holders first.
// Its row then holds nothing else. If it is still held at the switch, no other holder has its resource.
func (t *tally) allowFar(s *section, extra term, stillHeld bool) {
	t.farByRow = t.farByRow.larger(extra.beyond(t.byRow[s.row]))
	if stillHeld {
		extra = extra.beyond(t.byResource[s.resource])
	}
	t.farByResource = t.farByResource.larger(extra)
}

// total bounds the sum with B', for any choice of holders. No two of them share a row or a
// resource. So each part of their extras is within both sums of the largest.
func (t *tally) total() term {
	a := sumOf(t.byRow).plus(t.farByRow)
	b := sumOf(t.byResource).plus(t.farByResource)
	extras := term{start: min(a.start, b.start), end: min(a.end, b.end), foot: min(a.foot, b.foot)}
	return t.sum.plus(extras).plus(fixed(t.blocking))
}

func sumOf(terms []term) term {
	var sum term
	for _, t := range terms {
		sum = sum.plus(t)
	}
	return sum
}

// withHolders is the total when a holder counts S': in Premise 2, (3a) and (3b).
//
// A section need not be tested for being late. A HI row with D ≤ t has a fresh job, so its term
// is at least CH, and it has no extra.
func (w *Workload) withHolders(t *tally) term {
	for i := range w.general.sections {
		if s := &w.general.sections[i]; t.isLive(s) {
			t.allowHolder(s, fixed(s.left))
		}
	}
	return t.total()
}
