// Package generate draws random task sets (docs/experiments.md, "Generators").
// Set number k depends only on the recipe, the seed and k: every draw is an integer
// from PCG-DXSM, and no floating point is used.
//
// Stored experiments draw their sets again, so the draws and their order must never change.
package generate

import (
	"errors"
	"fmt"

	"mcsched/internal/model"
	"mcsched/task"
)

// Time is short for [model.Time].
type Time = model.Time

// Drawer draws numbered sets.
type Drawer interface {
	Draw(seed, k uint64) (model.Set, error)
}

// Recipe is a checked generator, what is added to its sets, and the unit of their times.
type Recipe struct {
	Drawer
	General General
	// Order gives the priorities. It is nil for none.
	Order Order
	Unit  task.Unit
	// Cores is how many the sets are for. It is zero if the recipe does not say.
	Cores int
}

// System returns set number k, with what the recipe adds to it.
func (r Recipe) System(seed, k uint64) (model.System, error) {
	tasks, err := r.Draw(seed, k)
	if err != nil {
		return model.System{}, err
	}
	if all := len(tasks) + r.General.Interrupts; r.Cores > 1 && all > task.MaxTasks {
		return model.System{}, fmt.Errorf("the recipe cannot be met: it gave %d tasks, and a set holds at most %d; "+
			"use fewer cores or heavier tasks", all, task.MaxTasks)
	}
	return r.General.AddTo(tasks, seed, k), nil
}

// maxDraws is how many tasks may be drawn for one set. More would meet rarer
// recipes, and take longer to refuse an impossible one.
const maxDraws = 50_000_000

// ErrUnmet says that a recipe kept giving sets that break its own conditions.
var ErrUnmet = errors.New("the recipe cannot be met: millions of draws gave no set; " +
	"ease it, with fewer tasks, a wider band, or another load or factor")
