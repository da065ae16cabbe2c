package certificate

// motion says what falls along with the variable that a rule lowers.
type motion struct {
	window bool // the largest w
	start  bool // W
}

// ran bounds what a row runs in the window:
//
//	ran = Σ over j ≥ 0 with j·T + V ≤ w + x of min(CL, max(0, w − j·T))
//
// Here jobs count from the window's start, and w + x = W − v. At the largest w the last job is
// q = ⌊w/T⌋. Each job before it counts in full, which leaves only job q to look at.
//
// A suspect that is virtually due at a and released at b is pending from W − b into the window
// until the switch. So a job that is virtually due after it, later than W − a into the window,
// runs only in the first W − b.
func (b *Box) ran(r *Row, moves motion) bound {
	q := b.Window / r.T
	earlier := mul(q, r.CL)
	released := q * r.T
	virtuallyDue := released + r.V

	if virtuallyDue > b.Start.High-b.Threshold.Low {
		return constant(earlier) // Job q is due after every threshold, so it does not run.
	}

	if b.suspect != noJob {
		suspectDue := b.Start.High - b.suspect.virtuallyDue
		suspectReleased := b.Start.High - b.suspect.released
		if virtuallyDue > suspectDue && suspectReleased < b.Window {
			return b.withPart(earlier, suspectReleased-released, r.CL, moves.start)
		}
	}
	return b.withPart(earlier, b.Window-released, r.CL, moves.window)
}

// interferenceRan bounds what interference runs in the window:
//
//	ran = Σ over j ≥ 0 of min(Cost, max(0, w − j·Period))
//
// It runs above every job, so no threshold holds it back. Each arrival before the last,
// q = ⌊w/Period⌋, counts in full.
func (b *Box) interferenceRan(in Interference, moves motion) bound {
	q := b.Window / in.Period
	earlier := mul(q, in.Cost)
	arrived := q * in.Period
	return b.withPart(earlier, b.Window-arrived, in.Cost, moves.window)
}

// withPart bounds earlier work, and the part of one more job or arrival that had some time to run:
//
//	earlier + min(cost, max(0, time))
//
// While the part is below the cost, it rises with the time. If the time moves with the variable
// being lowered, that is a ramp. If not, it is a constant, taken at the top of its cell.
func (b *Box) withPart(earlier, time, cost int64, timeMoves bool) bound {
	switch {
	case time < 0:
		return constant(earlier)
	case time >= cost:
		return constant(earlier + cost)
	case timeMoves:
		return bound{value: earlier + time, ramps: 1, risen: time}
	default:
		return constant(earlier + time + b.cell)
	}
}
