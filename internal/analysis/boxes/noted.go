package boxes

// Noted is the box in which a test last worked out which jobs can be carried. It tells when
// doing so again would change nothing: docs/window.md, "Arithmetic".
type Noted struct {
	// Switch is the last t that the box had before.
	Switch Time
	// Down to a W of LastRelease, the same jobs can be carried.
	LastRelease Time

	// kept is the box as it was left, with the least W that its jobs allow.
	kept      Box
	isSettled bool
}

// Begin forgets the last box.
func (n *Noted) Begin(b *Box) {
	n.Switch, n.LastRelease, n.isSettled = b.Switch.High, b.Switch.High+1, false
}

// Counts notes the release of a job that can be carried.
func (n *Noted) Counts(released Time) { n.LastRelease = max(n.LastRelease, released) }

// Keep is [Box.KeepTo]. That unsettles the box if it lowers the last t, or raises the first to a job's release.
func (n *Noted) Keep(b *Box, due, released Span, leeway Time) bool {
	left := b.KeepTo(due, released, leeway)
	n.kept = *b
	n.kept.Start.Low = released.Low
	n.isSettled = left && b.Switch.High == n.Switch && b.Switch.Low < released.Low
	return left
}

// StaysIn reports whether the same jobs can be carried in a box. The deadlines must not have changed.
func (n *Noted) StaysIn(b *Box) bool {
	kept := &n.kept
	return n.isSettled && b.Switch == kept.Switch && b.Threshold == kept.Threshold &&
		kept.Start.Low <= b.Start.Low && n.LastRelease <= b.Start.High && b.Start.High <= kept.Start.High &&
		b.RuledOut == kept.RuledOut && b.states == kept.states
}
