package boxes

// This file is for ruling tasks out: docs/window.md, "Ruling tasks out".

// MaxSuspects is the most HI tasks for which gainers are ruled out. With more, that
// costs much and gains next to nothing.
const MaxSuspects = 12

// Job is one job of a HI task. Released is the latest that it can have been.
type Job struct{ VirtuallyDue, Released Time }

// RulesOut reports whether the HI task at a place among them is known to be no gainer.
func (b *Box) RulesOut(place int) bool { return b.RuledOut>>uint(place)&1 == 1 }

// HasSuspect reports whether some job is supposed to be a gainer's.
func (b *Box) HasSuspect() bool { return b.Suspect.Released > 0 }

// suppose makes a job the suspect, and so carried. It reports false, and changes nothing,
// if the job would hold nothing up or cannot be carried. The leeway is as in [Box.KeepTo].
func (b *Box) suppose(suspect Job, leeway Time) bool {
	if suspect.VirtuallyDue <= b.Threshold.Low || suspect.Released > b.Start.High {
		return false
	}
	b.Suspect = suspect
	b.Threshold.High = min(b.Threshold.High, suspect.VirtuallyDue)
	b.Switch.Low = max(b.Switch.Low, suspect.VirtuallyDue+1-leeway)
	b.Switch.High = min(b.Switch.High, suspect.Released-1)
	b.Start.Low = max(b.Start.Low, suspect.Released)
	return true
}

// TrySuspect finds the last W at which a job of the HI task at a place can be a gainer's. If that
// is below the box's last, it splits the box there, with the task ruled out in the upper part.
func TrySuspect(c Conditions, b Box, place int, suspect Job, leeway Time) (lower, upper Box, split bool) {
	supposing := b
	if !supposing.suppose(suspect, leeway) {
		return lower, upper, false
	}
	lastStart := Time(-1)
	if narrowed, left := c.Narrow(supposing); left {
		lastStart = narrowed.Start.High
	}
	if lastStart >= b.Start.High {
		return lower, upper, false
	}

	lower, upper = b, b
	lower.Start.High = lastStart
	upper.Start.Low = max(b.Start.Low, lastStart+1)
	upper.RuledOut |= 1 << place
	return lower, upper, true
}
