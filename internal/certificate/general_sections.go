package certificate

// section is a row's hold on a resource. See docs/general.md, "Terms".
type section struct {
	row, resource int
	left          int64 // S': the most that is left of it once it has begun
	leftInLO      int64 // E: the most of that which can run in LO mode

	ceilingInLO, ceilingInHI int64 // the resource's
}

// resource is a named one, or the processor.
type resource struct {
	name        string
	isProcessor bool
}

var processor = resource{isProcessor: true}

// ceiling is the least span of a resource's users in each mode, or limit if none runs there.
type ceiling struct{ inLO, inHI int64 }

func (c *ceiling) include(user *Row) {
	c.inLO = min(c.inLO, user.spanInLO())
	if user.HI {
		c.inHI = min(c.inHI, user.spanInHI())
	}
}

// addSections adds those of each row's task, and works out the ceilings.
func (w *Workload) addSections(owners []Task, s scale) {
	g := w.general
	numbers := map[resource]int{}
	var ceilings []ceiling
	hold := func(row int, held resource, length int64) {
		if _, known := numbers[held]; !known {
			numbers[held] = len(ceilings)
			ceilings = append(ceilings, ceiling{inLO: limit, inHI: limit})
		}
		ceilings[numbers[held]].include(&w.Rows[row])

		begun := 1 - g.cell // In discrete time a section that has begun has run for a tick.
		g.sections = append(g.sections, section{
			row:      row,
			resource: numbers[held],
			left:     max(0, length-begun),
			leftInLO: max(0, min(length, w.Rows[row].CL)-begun),
		})
	}

	for i, t := range owners {
		if t.NonPreemptive.Whole {
			hold(i, processor, w.Rows[i].CH)
		} else if t.NonPreemptive.Stretch.Given() {
			hold(i, processor, t.lengthOf(t.NonPreemptive.Stretch, s))
		}
		for _, named := range t.Sections {
			length := t.lengthOf(named.Length, s)
			if t.NonPreemptive.Whole {
				length = 0 // It lies within the whole job, and only makes the task a user.
			}
			hold(i, resource{name: named.Resource}, length)
		}
	}

	if number, held := numbers[processor]; held {
		for i := range w.Rows {
			ceilings[number].include(&w.Rows[i]) // Every task counts as a user of the processor.
		}
	}
	for i := range g.sections {
		held := &g.sections[i]
		held.ceilingInLO = ceilings[held.resource].inLO
		held.ceilingInHI = ceilings[held.resource].inHI
	}
	g.resources = len(ceilings)
}

// lengthOf returns a section's length in quanta. It must lie within the budget, since the rules
// let a task's own term pay for it.
func (t *Task) lengthOf(length Number, s scale) int64 {
	require(length.Given() && length.Compare(t.BudgetHI.Time) <= 0,
		"%q has a section without a length, or longer than its budget", t.Name)
	return s.up(length)
}

// isFar reports whether the section's task is not near at l, and its LO-mode ceiling is at most l.
func (w *Workload) isFar(s *section, l int64) bool {
	return s.ceilingInLO <= l && l < w.Rows[s.row].spanInLO()
}

// early is early(l), the largest E of a far section. By Lemma 1 at most one is open.
func (w *Workload) early(l int64) int64 {
	var longest int64
	for i := range w.general.sections {
		if s := &w.general.sections[i]; w.isFar(s, l) {
			longest = max(longest, s.leftInLO)
		}
	}
	return longest
}

// givenBlocking is B(l), the largest of a near task.
func (w *Workload) givenBlocking(l int64) int64 {
	var longest int64
	for i := range w.Rows {
		if r := &w.Rows[i]; r.spanInLO() <= l {
			longest = max(longest, r.B)
		}
	}
	return longest
}

// tally is a sum with a term for each row, in which a holder counts something else instead.
type tally struct {
	terms []term
	sum   term

	// Of the rows that have fresh jobs or are carried:
	top      int64 // the largest HI-mode span
	blocking int64 // B'

	// The largest extra of a holder so far:
	byRow, byResource []term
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

// extra is what a holder counts beyond its row's term, part by part. It is no term itself.
func (t *tally) extra(s *section, held term) term {
	own := t.terms[s.row]
	return term{start: held.start - own.start, end: held.end - own.end, foot: held.foot - own.foot}
}

// allowHolder lets the section's row be a holder, which then counts held.
func (t *tally) allowHolder(s *section, held term) {
	extra := t.extra(s, held)
	t.byRow[s.row] = t.byRow[s.row].larger(extra)
	t.byResource[s.resource] = t.byResource[s.resource].larger(extra)
}

// total bounds the sum with B', for any choice of holders. No two of them share a row or a
// resource. So each part of their extras is within both sums of the largest.
func (t *tally) total() term {
	a, b := sumOf(t.byRow), sumOf(t.byResource)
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
