package search

import (
	"cmp"
	"slices"

	"mcsched/internal/analysis/complete"
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
)

// This file is the two moves of a negotiation.

const (
	// moveWork is what weighing one task's move spends.
	moveWork = 4
	// These are the rounds in which what is added to a move is half as long as at first. What is given
	// back fades much sooner than what is cut, or else the same violations would keep coming back.
	cutHalfLife  = 10
	giftHalfLife = 1
	// caution multiplies a violation's excess, since a worse one is usually near.
	caution = 2
	// undoneWeight is what each undoing of a task's move adds to the root of its price's factor.
	undoneWeight = 2
)

// These are for a stubborn negotiation.
const (
	// An excess counts as at least this part of its length. A violation is found at the edge of a range of them,
	// where the excess is next to nothing. Small tasks would then be moved for ever, in place of a large one.
	leastExcessPart = 40
	// stubbornHalfLife keeps cuts long, since its rounds are many.
	stubbornHalfLife = 100
	// mostRoomTests is how many moves are tried in LO mode in one round.
	mostRoomTests = 16
)

// move is a change to one deadline, by a distance and then by the excess that is left. It takes work out of the way.
type move struct {
	task           int
	distance, work Time
	price          float64
}

// loosen puts jobs off beyond a length, those first that cost the switch least. It reports whether any can be.
func (n *negotiation[V]) loosen(length, excess Time) bool {
	n.meter.Spend(moveWork * len(n.tasks))
	var moves []move
	for i := range n.tasks {
		task := &n.tasks[i]
		span := task.Virtual - task.Jitter
		if task.Gap() == 0 || span > length {
			continue
		}
		_, sinceDue := task.Periods(length - span)
		if sinceDue < task.Gap() {
			m := move{task: i, distance: sinceDue, work: task.BudgetLO}
			moves = append(moves, m.priced(excess, carriedWork(task), task, n.tightened))
		}
	}
	for _, m := range cheapestFirst(moves) {
		task := &n.tasks[m.task]
		n.putOff(task, m.distance+excess+n.fading(task.Gap(), n.overshoot, giftHalfLife))
		n.loosened[m.task]++
		if excess -= m.work; excess <= 0 {
			break
		}
	}
	return moves != nil
}

// tighten brings carried jobs forward, those first that cost LO mode least. It returns the
// least length at which LO mode may now fail, and reports whether any can be.
func (n *negotiation[V]) tighten(s Shortfall) (changedFrom Time, moved bool) {
	n.meter.Spend(moveWork * len(n.tasks))
	excess := max(1, caution*s.Excess)
	if n.stubborn {
		excess = max(excess, n.last/leastExcessPart)
	}
	moves := cheapestFirst(n.cuts(s.Carried, excess))
	if n.stubborn && n.cutWhereRoomIs(moves, excess) {
		return n.near, true
	}

	changedFrom = n.near
	for _, m := range moves {
		changedFrom = min(changedFrom, n.bringForward(&n.tasks[m.task], m.distance+excess))
		n.tightened[m.task]++
		if excess -= m.work; excess <= 0 {
			break
		}
	}
	n.relieve(s)
	return changedFrom, moves != nil
}

// cuts returns a move for each carried task that can be tightened.
func (n *negotiation[V]) cuts(allCarried []complete.Cut, excess Time) []move {
	halfLife := Time(cutHalfLife)
	if n.stubborn {
		halfLife = stubbornHalfLife
	}
	var moves []move
	for _, carried := range allCarried {
		task := &n.tasks[carried.Task]
		if task.Virtual <= n.floor(task) {
			continue
		}
		rest := carriedOver(task)
		m := move{
			task:     carried.Task,
			distance: max(0, carried.By-rest) + n.fading(task.Deadline, n.overshoot, halfLife),
			work:     task.BudgetIn(1) - rest + min(carried.By, rest),
		}
		moves = append(moves, m.priced(excess, task.BudgetLO, task, n.loosened))
	}
	return moves
}

// cutWhereRoomIs makes only such moves as leave LO mode fitting, and reports whether there was one.
func (n *negotiation[V]) cutWhereRoomIs(moves []move, excess Time) (moved bool) {
	for _, m := range moves[:min(len(moves), mostRoomTests)] {
		task := &n.tasks[m.task]
		before := task.Virtual
		if _, _, late := n.judge.LateInLO(n.bringForward(task, m.distance+excess), n.near); late {
			task.Virtual = before
			continue
		}
		moved = true
		if excess -= m.work; excess <= 0 {
			break
		}
	}
	return moved
}

// relieve puts off the jobs that fill a violation's window, and are not carried.
func (n *negotiation[V]) relieve(s Shortfall) {
	isCarried := make([]bool, len(n.tasks))
	for _, carried := range s.Carried {
		isCarried[carried.Task] = true
	}
	for i := range n.tasks {
		task := &n.tasks[i]
		if !isCarried[i] && task.Virtual-task.Jitter <= s.DueWithin && s.DueWithin < task.Deadline-task.Jitter {
			n.putOff(task, n.fading(task.Gap(), n.relief, giftHalfLife))
		}
	}
}

// bringForward returns the least length at which a job of the task is now due.
func (n *negotiation[V]) bringForward(task *model.Task, by Time) Time {
	task.Virtual = max(n.floor(task), n.problem.FloorToTick(max(0, task.Virtual-by)))
	return task.Virtual - task.Jitter
}

func (n *negotiation[V]) putOff(task *model.Task, by Time) {
	task.Virtual = min(task.Deadline, n.problem.CeilToTick(task.Virtual+by))
}

// fading returns some percent of a time at first, and less in later rounds, so that the deadlines settle.
func (n *negotiation[V]) fading(whole, percent, halfLife Time) Time {
	return demand.Share(whole, percent*halfLife, 100*(halfLife+Time(n.round)))
}

// floor is the earliest virtual deadline that a job can meet.
func (n *negotiation[V]) floor(task *model.Task) Time {
	return n.problem.CeilToTick(task.Jitter + task.BudgetLO)
}

// carriedOver is the most of its LO budget that a pending job still needs after the switch.
func carriedOver(task *model.Task) Time { return min(task.BudgetLO, task.BudgetIn(1)) }

// carriedWork is what a job is likely to need after the switch if it is carried: its overrun, and a part of the rest.
func carriedWork(task *model.Task) Time {
	const likelyPart = 2
	return task.BudgetIn(1) - carriedOver(task) + carriedOver(task)/likelyPart
}

// priced gives the move its harm to the other side, for each unit of the excess that it removes. The
// harm is the distance times the rate of the work that moves with it. A price only orders moves. It has
// no sum of floats, which a compiler could fuse, so it is the same on any machine.
func (m move) priced(excess, harm Time, task *model.Task, undone []int) move {
	m.price = float64(m.distance+excess) * float64(harm) / float64(task.Period)
	reluctance := 1 + undoneWeight*undone[m.task]
	m.price *= float64(reluctance * reluctance)
	m.price /= float64(min(m.work, excess))
	return m
}

func cheapestFirst(moves []move) []move {
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.price, b.price) })
	return moves
}
