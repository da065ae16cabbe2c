package campaign

import (
	"math/rand/v2"
	"slices"

	"mcsched/internal/model"
)

// maxNudges is how many changes may part a set from its neighbour. One alone often
// leaves the boundary, where a second would lead back to it.
const maxNudges = 3

// minPeriod is 2, since a task of period 1 would fill the processor.
const minPeriod = 2

// A nudge changes a task by a tick, up or down.
type nudge func(t *model.Task, by Time)

// nudges are drawn with equal chance, so each is listed as often as its weight.
var nudges = []nudge{
	movePeriod, movePeriod, movePeriod,
	moveDeadline, moveDeadline,
	movePeriodAndDeadlines, movePeriodAndDeadlines,
	moveVirtual, moveVirtual, moveVirtual,
	moveBudgetLO,
	moveBothBudgets,
	moveBudgetHI, moveBudgetHI, moveBudgetHI,
	flipLevel,
}

func movePeriod(t *model.Task, by Time)   { t.Period += by }
func moveDeadline(t *model.Task, by Time) { t.Deadline += by }
func moveVirtual(t *model.Task, by Time)  { t.Virtual += by }
func moveBudgetLO(t *model.Task, by Time) { t.BudgetLO += by }
func moveBudgetHI(t *model.Task, by Time) { t.BudgetHI += by }
func flipLevel(t *model.Task, _ Time)     { t.HI = !t.HI }

func movePeriodAndDeadlines(t *model.Task, by Time) {
	t.Period += by
	t.Deadline += by
	t.Virtual += by
}

func moveBothBudgets(t *model.Task, by Time) {
	t.BudgetLO += by
	t.BudgetHI += by
}

// nudged returns a random neighbour, which may equal the set. Its periods are at most
// maxPeriod, or the set's longest if that is more.
func nudged(random *rand.Rand, tasks model.Set, maxPeriod Time) model.Set {
	maxPeriod = max(maxPeriod, tasks.LongestPeriod())
	neighbour := slices.Clone(tasks)
	for range 1 + random.IntN(maxNudges) {
		t := &neighbour[random.IntN(len(neighbour))]
		by := Time(1)
		if random.IntN(2) == 0 {
			by = -1
		}
		change := nudges[random.IntN(len(nudges))]
		change(t, by)
		repair(t, maxPeriod)
	}
	return neighbour
}

// repair restores 1 ≤ CL ≤ CH ≤ D ≤ T and CL ≤ V ≤ D, with CH = CL and V = D for a LO task.
func repair(t *model.Task, maxPeriod Time) {
	t.Period = clamp(t.Period, minPeriod, maxPeriod)
	t.Deadline = clamp(t.Deadline, 1, t.Period)
	t.BudgetLO = clamp(t.BudgetLO, 1, t.Deadline)
	t.BudgetHI = clamp(t.BudgetHI, t.BudgetLO, t.Deadline)
	t.Virtual = clamp(t.Virtual, t.BudgetLO, t.Deadline)
	if !t.HI {
		*t = model.LO(t.Period, t.Deadline, t.BudgetLO)
	}
}

func clamp(value, low, high Time) Time { return min(max(value, low), high) }
