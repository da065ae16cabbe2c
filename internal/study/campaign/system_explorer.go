package campaign

import (
	"context"

	"mcsched/internal/truth/explore"
	"mcsched/internal/work"
)

// finding is what became of a system.
type finding uint8

const (
	safe finding = iota
	canMiss
	// tooLarge is an exploration that did not end.
	tooLarge
)

// systemExplorer explores one system after another in the same memory.
type systemExplorer struct {
	meter     *work.Meter
	memory    *explore.Memory
	maxStates int
}

func newSystemExplorer(ctx context.Context, maxStates int) systemExplorer {
	return systemExplorer{meter: work.NewMeter(ctx), memory: memories.Get().(*explore.Memory), maxStates: maxStates}
}

func (e systemExplorer) close() { memories.Put(e.memory) }

// ends reports whether an exploration came to its end.
func (e systemExplorer) ends(exploration func()) bool {
	return e.meter.Within(work.Unlimited, exploration) == ""
}

// explore tries every behaviour on each grid in turn, with an adversary for the given blocking.
func (e systemExplorer) explore(s scheduled, scales ...Time) finding {
	for _, scale := range scales {
		misses := false
		ended := e.ends(func() { misses = e.misses(s, scale) })
		if !ended {
			return tooLarge
		}
		if misses {
			return canMiss
		}
	}
	return safe
}

func (e systemExplorer) misses(s scheduled, scale Time) bool {
	if !s.overheads.Any() {
		return e.memory.MissesWhenBlocked(e.meter, s.Scaled(scale), s.priorities, e.maxStates)
	}
	o := explore.ScaledOverheads(s.overheads, 1, scale)
	return e.memory.SystemWithOverheads(e.meter, s.Scaled(scale), s.priorities, o, e.maxStates) != nil
}
