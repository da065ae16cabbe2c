package campaign

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/truth/explore"
	"mcsched/internal/work"
)

// This file is the campaign with overheads (docs/ground-truth.md, "The campaign with overheads").

// edgeRound is the methods of the walks, in turn. The searches cost more, and end in the same test.
// A nil method stands for the test under the next of the weaker chargings.
var edgeRound = [...]*engine.Method{
	engine.WindowTest, engine.WindowTest, engine.WindowTest, engine.WindowTest, engine.WindowTest,
	engine.Auto, engine.Window, engine.EDF,
	nil, nil,
}

// memories are shared by the walks, since allocating for each set would take longer than exploring it.
var memories = sync.Pool{New: func() any { return new(explore.Memory) }}

// RunOverheads explores accepted sets with overheads until it has config.Sets different ones. It gives
// the same summary on any number of workers. It tells progress, if that is not nil, after each walk.
func RunOverheads(ctx context.Context, config Config, progress func(*OverheadSummary)) (*OverheadSummary, error) {
	walk := func(ctx context.Context, number uint64) edgeWalk { return walkEdge(ctx, config, number) }
	summary := newOverheadSummary()
	enough := func(part edgeWalk) bool {
		summary.add(part)
		if progress != nil {
			progress(summary)
		}
		return summary.Sets() >= config.Sets || len(summary.Undecided) > 0
	}
	return summary, walkUntil(ctx, config, walk, enough)
}

// edgeWalk is what one walk found.
type edgeWalk struct {
	method    string
	weaker    *weaker
	overheads model.Overheads
	accepted  []model.Set // each explored to the end
	faults    []Fault
	undecided []string
}

func walkEdge(ctx context.Context, config Config, number uint64) edgeWalk {
	w := newEdgeWalker(ctx, config, number)
	found := edgeWalk{method: "check " + w.method.Name, weaker: w.weaker, overheads: w.overheads}
	if w.searches {
		found.method = "analyze " + w.method.Name
	}

	seen := map[string]bool{}
	var tasks model.Set
	for restarts := 0; len(seen) < edgeWalkLength && restarts < edgeRestarts; {
		tasks = w.next(tasks)
		if tasks == nil || seen[key(tasks)] {
			tasks = nil
			restarts++
			continue
		}
		seen[key(tasks)] = true
		found.explore(ctx, config, tasks)
	}
	return found
}

func newEdgeWalker(ctx context.Context, config Config, number uint64) *edgeWalker {
	const walksPerRound = uint64(len(edgeRound))
	w := &edgeWalker{
		ctx:        ctx,
		random:     rand.New(rand.NewPCG(config.Seed, number)),
		method:     edgeRound[number%walksPerRound],
		continuous: config.Continuous,
	}
	if w.method == nil {
		w.method = engine.WindowTest
		w.weaker = &weakerChargings[number%uint64(len(weakerChargings))]
	}
	w.searches = w.method != engine.WindowTest
	w.drawKernel()
	return w
}

// explore tries every behaviour on whole ticks, or in continuous time on halves, which include them.
func (found *edgeWalk) explore(ctx context.Context, config Config, tasks model.Set) {
	scale := wholeTicks
	if config.Continuous {
		scale = halves
	}
	memory := memories.Get().(*explore.Memory)
	defer memories.Put(memory)

	var run *explore.Run
	meter := work.NewMeter(ctx)
	stopped := meter.Within(work.Unlimited, func() {
		o := explore.ScaledOverheads(found.overheads, 1, scale)
		run = memory.WithOverheads(meter, tasks.Scaled(scale), nil, o, config.stateLimit())
	})
	if stopped != "" {
		found.undecided = append(found.undecided, fmt.Sprintf("%v with %+v: %s", tasks, found.overheads, stopped))
		return
	}
	found.accepted = append(found.accepted, tasks)
	if run != nil {
		fault := Fault{Method: found.method, Tasks: tasks, Overheads: found.overheads, Run: run, Scale: scale}
		found.faults = append(found.faults, fault)
	}
}
