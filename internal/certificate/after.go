package certificate

// need bounds what must run from the switch to the miss. With it, condition (3) reads
//
//	A + min(x, P) > t
//
// So (3) is false if A + P ≤ t, which is the rule "after". It is also false if A + x ≤ t, that
// is if A ≤ v, which is the rule "level".
type need struct {
	certain int64 // A: base, and CH − CL for each carried job
	pending int64 // P: min(CL, r) for each carried job

	// growing is the part of A + P that is owed to carried jobs with r ≤ CL. Such a job grows:
	// its min(CL, r) rises and falls with t.
	growing int64
}

// needAfterSwitch returns the need at the top of the last cell, t₁ + e.
//
// That bounds A, and A + P, at every t in the box. A row has k = n(t₁ − D) jobs in base, and
// only job k can be carried at t₁. At a lower t, either k is the same, and the reach is no
// larger; or k is lower, and the CH that base loses is all that a carried job can add.
func (b *Box) needAfterSwitch() need {
	t := b.Switch.High
	var sum need

	rows := b.workload.Rows
	for i := range rows {
		r := &rows[i]
		if !r.HI {
			continue
		}
		fresh := r.jobs(t - r.D) // k: the jobs released from the switch on
		sum.certain = add(sum.certain, mul(fresh, r.CH))

		if !b.carried(i).contains(fresh) {
			continue
		}
		reach := t + b.cell - r.job(fresh).virtuallyDue
		sum.certain = add(sum.certain, r.overrun())
		sum.pending = add(sum.pending, min(reach, r.CL))
		if reach <= r.CL {
			sum.growing = add(sum.growing, r.overrun()+reach)
		}
	}

	// Interference adds what arrives from the switch on. None is pending at the switch, since
	// the job that overruns has just been running (docs/overheads.md).
	for _, in := range b.workload.Interference {
		sum.certain = add(sum.certain, in.within(t))
	}
	return sum
}

// lowerSwitch is the rule "after". It requires
//
//	A + P ≤ t₁,   or A + P ≤ t₁ + e if some job grows
//
// and lowers t₁ to A + P − growing − 1.
//
// Lower t from t₁ + e. While a job that grows has reach left, A + P falls at least as fast as t,
// so it keeps fitting. That lasts through the top cell, since a reach is at least 1. Once none
// has, they are not carried, and A + P has lost all of growing. What is left fits every t that
// is no less than it.
func (b *Box) lowerSwitch() bool {
	sum := b.needAfterSwitch()
	needed := sum.certain + sum.pending

	available := b.Switch.High
	if sum.growing > 0 {
		available += b.cell
	}
	if needed > available {
		return false
	}
	b.Switch.High = needed - sum.growing - 1
	return true
}

// lowerThreshold is the rule "level". It requires
//
//	A ≤ v₁
//
// and lowers v₁ to A − 1. The bound A holds in the whole box, so (3) is false wherever v ≥ A.
func (b *Box) lowerThreshold() bool {
	sum := b.needAfterSwitch()
	if sum.certain > b.Threshold.High {
		return false
	}
	b.Threshold.High = sum.certain - 1
	return true
}
