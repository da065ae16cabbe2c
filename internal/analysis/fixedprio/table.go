package fixedprio

import "math/bits"

// table has the releases of some streams in order, up to a horizon.
type table struct {
	horizon Time
	// steps start with one at 0 and end with one at the horizon. Those between are the releases.
	steps []step
	// firstStep has, for each slot of 2^slotBits instants, the first step that is in it or later.
	firstStep []int32
	slotBits  uint8
}

// step is an instant, with the work that is released before it.
type step struct{ at, before Time }

// release is that of a job, after 0.
type release struct{ at, budget Time }

// find returns the first step at the instant or later.
func (t *table) find(instant Time) int {
	at := int(t.firstStep[instant>>(t.slotBits&63)])
	for t.steps[at].at < instant {
		at++
	}
	return at
}

// merge adds releases, which are in order and before the new horizon. total is then all the work before that.
func (t *table) merge(fresh []release, horizon, total Time) {
	if t.steps == nil {
		t.steps = []step{{}, {}}
	}
	old := len(t.steps) - 2
	upToOld := t.steps[old+1].before // the old work up to that step, with its own
	steps := resized(t.steps, len(t.steps)+len(fresh))
	steps[len(steps)-1] = step{horizon, total}

	// It goes from the end, so that no step is overwritten before it has moved.
	for next := len(fresh); old+next > 0; {
		place := &steps[old+next]
		if next == 0 || steps[old].at > fresh[next-1].at {
			total -= upToOld - steps[old].before
			upToOld = steps[old].before
			*place = step{steps[old].at, total}
			old--
		} else {
			next--
			total -= fresh[next].budget
			*place = step{fresh[next].at, total}
		}
	}
	t.steps, t.horizon = steps, horizon
	t.index()
}

// index gives the table about as many slots as steps.
func (t *table) index() {
	shift := slotBitsFor(t.horizon, len(t.steps))
	first := resized(t.firstStep[:0], int(t.horizon>>shift)+2)
	clear(first)
	for _, s := range t.steps {
		first[s.at>>shift+1]++
	}
	accumulate(first)
	t.firstStep, t.slotBits = first, shift
}

// slotBitsFor returns the logarithm of a width that cuts a length into one or two slots for each item.
func slotBitsFor(length Time, items int) uint8 {
	return uint8(max(0, bits.Len64(uint64(length)/uint64(items))-1)) & 63
}

// resized keeps a list's items, and adds any. It grows by doubling, where append would copy more often.
func resized[T any](list []T, length int) []T {
	if length > cap(list) {
		list = append(make([]T, 0, max(length, 2*cap(list))), list...)
	}
	return list[:length]
}
