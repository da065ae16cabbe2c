package boxes

// State is what a box knows of a reduced task: docs/degraded.md.
type State uint8

// The states.
const (
	// Open says nothing, though the task may be ruled out.
	Open State = iota
	Gainer
	Full
	Short
	// NoGainer is only for [Box.In]. It rules the task out, and leaves its state open.
	NoGainer
)

// stateBits is enough for the states that a box holds.
const stateBits = 2

// State returns that of the task at a place among those that run on.
func (b *Box) State(place int) State {
	return State(b.states >> uint(place*stateBits) & (1<<stateBits - 1))
}

// IsOpen reports whether no task is ruled out, or in a state.
func (b *Box) IsOpen() bool { return b.RuledOut == 0 && b.states == 0 }

// WithoutStates returns the box with every state open. Who is ruled out stays so.
func (b Box) WithoutStates() Box {
	b.states = 0
	return b
}

// In returns the part of the box in which a task is in a state. Its place is below [MaxSuspects].
func (b Box) In(place int, state State) Box {
	if state != Gainer {
		b.RuledOut |= 1 << place
	}
	if state != NoGainer {
		b.states |= uint32(state) << (place * stateBits)
	}
	return b
}
