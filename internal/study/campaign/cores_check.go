package campaign

import (
	"context"
	"fmt"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/study/partition"
)

// This file holds every claim about several cores against the explorer, or against every partition.

// A wrong is a kind of fault.
type wrong string

const (
	notPlacedOnce    wrong = "an item is on no core, or a proof is for other items"
	pinIgnored       wrong = "a pin is ignored"
	resourceSplit    wrong = "the users of a resource are apart"
	coreCanMiss      wrong = "a core can miss"
	wronglyNonePass  wrong = "no partition is said to pass, but one does"
	wronglyTooFew    wrong = "the cores are said to be too few for any scheduler, but a partition is safe"
	boundUnsupported wrong = "the lower bound on the cores is not where the proofs of infeasibility end"
)

// coresFault is a wrong claim.
type coresFault struct {
	multicore
	wrong wrong
	by    string
}

func (f coresFault) String() string { return fmt.Sprintf("%s: %s: %v", f.by, f.wrong, f.multicore) }

// coresTally counts the claims that were checked.
type coresTally struct {
	questions, placeable, placements, explored, tooLarge, nonePass, infeasible int
	faults                                                                     []coresFault
}

func (t *coresTally) add(other coresTally) {
	t.questions += other.questions
	t.placeable += other.placeable
	t.placements += other.placements
	t.explored += other.explored
	t.tooLarge += other.tooLarge
	t.nonePass += other.nonePass
	t.infeasible += other.infeasible
	t.faults = append(t.faults, other.faults...)
}

// coresChecker checks the answers about one system after another.
type coresChecker struct {
	ctx context.Context
	coresTally
	// explorer is nil for sets too large for it.
	explorer *systemExplorer
	seen     map[uint64]finding

	// truth is what the answers must hold for, and asked what they are about. Only a weakening parts them.
	truth, asked multicore
	passing      *partitions
}

// begin turns to a system, and reports whether some partition passes.
func (c *coresChecker) begin(truth, asked multicore) (placeable bool) {
	c.truth, c.asked, c.passing = truth, asked, truth.passing(c.ctx)
	placeable = c.passesOn(truth.cores)
	c.questions++
	c.placeable += int(oneIf(placeable))
	return placeable
}

func (c *coresChecker) passesOn(cores int) bool { return c.passing.exist(c.truth.all(), cores) }

func (c *coresChecker) fault(w wrong, by string) {
	c.faults = append(c.faults, coresFault{c.truth, w, by})
}

func (m multicore) question() partition.Question {
	return partition.Question{Problem: m.problemOf(m.scheduled), Cores: m.cores, Test: m.test, Pins: m.pins}
}

// place checks a strategy's answer, and reports whether that is a placement.
func (c *coresChecker) place(strategy *partition.Strategy, preferMargin bool) bool {
	q := c.asked.question()
	q.PreferMargin = preferMargin
	answer := strategy.Place(c.ctx, q)
	if answer.Placed() {
		c.checkPlacement(answer, c.truth.cores, strategy.Name)
	}
	if answer.Reason == model.NoPartitionPasses {
		c.checkNonePass(c.truth.cores, strategy.Name)
	}
	return answer.Placed()
}

// placeOnFewest checks the search for the fewest cores, from as many as the pins need.
func (c *coresChecker) placeOnFewest(strategy *partition.Strategy) {
	q := c.asked.question()
	q.Cores = max(1, slices.Max(q.Pins)+1)
	fewest := strategy.PlaceOnFewest(c.ctx, q, q.Cores+len(q.Pins))
	by := strategy.Name + " on the fewest cores"
	switch {
	case fewest.Reason == model.NoPartitionPasses:
		c.checkNonePass(len(q.Pins), by)
	case fewest.Placed():
		c.checkPlacement(fewest.Answer, fewest.Cores, by)
	}
	if fewest.NoFewerPass {
		c.checkNonePass(fewest.Cores-1, by)
	}
}

func (c *coresChecker) checkNonePass(cores int, by string) {
	c.nonePass++
	if c.passesOn(cores) {
		c.fault(wronglyNonePass, by)
	}
}

func (c *coresChecker) checkPlacement(answer partition.Answer, cores int, by string) {
	c.placements++
	onNoCore := func(core int) bool { return core < 0 || core >= min(cores, len(answer.Outcomes)) }
	if len(answer.CoreOf) != len(c.truth.pins) || slices.ContainsFunc(answer.CoreOf, onNoCore) {
		c.fault(notPlacedOnce, by)
		return
	}
	itemsOn := make([]subset, cores)
	for item, core := range answer.CoreOf {
		itemsOn[core] |= 1 << item
		if pin := c.truth.pins[item]; pin != partition.Free && pin != core {
			c.fault(pinIgnored, by)
		}
	}
	for core, items := range itemsOn {
		if c.truth.splitsResource(items) {
			c.fault(resourceSplit, by)
		}
		if items != 0 {
			c.checkCore(c.truth.part(items), answer.Outcomes[core], by)
		}
	}
}

// checkCore explores one with the deadlines or the priorities of its proof.
func (c *coresChecker) checkCore(s scheduled, proof model.Outcome, by string) {
	switch {
	case proof.Verdict != model.Schedulable:
		c.fault(notPlacedOnce, by)
		return
	case proof.Priorities != nil && len(proof.Priorities) == len(s.Tasks):
		s.priorities = proof.Priorities
	case len(proof.Virtuals) == len(s.Tasks.Virtuals()):
		s.Tasks = s.Tasks.WithVirtuals(proof.Virtuals)
	default:
		c.fault(notPlacedOnce, by)
		return
	}
	if c.explore(s) == canMiss || proof.NoSwitch && c.explore(s.withoutSwitch()) == canMiss {
		c.fault(coreCanMiss, by)
	}
}

func (c *coresChecker) explore(s scheduled) finding {
	if c.explorer == nil {
		return tooLarge
	}
	found, known := c.seen[s.fingerprint()]
	if !known {
		scale := wholeTicks
		if c.truth.continuous {
			scale = halves
		}
		found = c.explorer.explore(s, scale)
		c.seen[s.fingerprint()] = found
		c.explored += int(oneIf(found != tooLarge))
		c.tooLarge += int(oneIf(found == tooLarge))
	}
	return found
}

// checkInfeasible reports whether there is a proof of that. The pins are no part of it.
func (c *coresChecker) checkInfeasible() bool {
	const by = "the proof of infeasibility"
	p := c.asked.problemOf(c.asked.scheduled)
	outcome, infeasible := engine.FindInfeasibleOnCores(c.ctx, p, c.asked.cores)
	fewest, possible := engine.FewestCores(c.ctx, p)
	if infeasible != (!possible || c.asked.cores < fewest) {
		c.fault(boundUnsupported, by)
	}
	if !infeasible {
		return false
	}
	c.infeasible++
	free := c.truth
	free.pins = unpinned(len(free.pins))
	schedules := free.passing(c.ctx)
	explorable := c.explorer != nil && !free.continuous && !free.Features().Has(model.GivenBlocking)
	if explorable && outcome.Overload != nil {
		schedules = free.safe(c.ctx, false)
	}
	if c.passesOn(free.cores) || schedules.exist(free.all(), free.cores) {
		c.fault(wronglyTooFew, by)
	}
	return true
}

func unpinned(items int) []int { return slices.Repeat([]int{partition.Free}, items) }
