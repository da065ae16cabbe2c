package taskfile

import (
	"fmt"
	"math/big"
	"strings"

	"mcsched/internal/format/amalthea"
	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// amaltheaTable lays out a model of Eclipse APP4MC, which package amalthea has reduced to tasks.
type amaltheaTable struct {
	importer
	model *amalthea.Model
}

func readAmalthea(root *element, options Options) (*table, error) {
	clock, err := clockOf(options)
	if err != nil {
		return nil, err
	}
	a := &amaltheaTable{importer: newImporter(root.Line, "", options)}
	settings := amalthea.Settings{Placing: a.isPlacing(), ComparesAllCores: a.mayMoveTasks()}
	if clock.Given() {
		settings.Clock = clock.Rat()
	}
	model, fault := amalthea.Read(root, settings)
	if fault != nil {
		return nil, errorAt(fault.Line, "%s", fault.Cause)
	}
	a.model = model
	a.description = strings.TrimSpace(fmt.Sprintf("a model of Amalthea %.20s", model.Version))

	if unlike := model.UnlikeCores; unlike != nil {
		if err := a.keepOnUnlikeCores(unlike[0], unlike[1], "their clock or their type"); err != nil {
			return nil, err
		}
	}
	if model.FreeOn != nil {
		a.notePlacement(model.FreeOn)
	}
	a.refuseObstacles()
	for _, t := range model.Tasks {
		// A task elsewhere needs no period, and may share a semaphore.
		if t.Period == nil && a.isPicked(t.Core) {
			continue
		}
		if err := a.addTask(t); err != nil {
			return nil, err
		}
	}
	a.noteTasks()
	return &a.table, a.addUnjudged()
}

func (a *amaltheaTable) refuseObstacles() {
	for _, o := range a.model.Obstacles {
		remedy := "to " + o.IfWaived + ","
		if o.IsPlaceable {
			remedy = orPlace + "or " + remedy
		}
		a.refuseOn(o.Core, unmodelled{
			waiver: o.Name, line: o.Line, cause: o.Cause, remedy: remedy, onlyDelays: o.OnlyDelays,
		})
	}
}

func (a *amaltheaTable) addTask(t amalthea.Task) error {
	var fault error
	text := func(seconds *big.Rat, meaning role) string {
		if seconds == nil {
			return ""
		}
		value, err := timeOf(seconds, task.Microsecond, meaning.isRoundedUp())
		if err != nil {
			fault = errorAt(t.Line, "the %s of %.60q: %v", meaning, t.Name, err)
		}
		return value.String()
	}
	var sections []string
	for _, s := range t.Sections {
		sections = append(sections, sectionItem(s.Semaphore, text(s.Length, roleSections)))
	}
	cells := []keyedCell{
		{roleName, t.Name},
		{roleProcessor, t.Core},
		{rolePeriod, text(t.Period, rolePeriod)},
		{roleDeadline, text(t.Deadline, roleDeadline)},
		{roleBudget, text(t.Budget, roleBudget)},
		{roleOffset, unlessZero(text(t.Offset, roleOffset))},
		{roleJitter, unlessZero(text(t.Jitter, roleJitter))},
		{rolePriority, t.Priority},
		{roleNonPreemptive, text(t.Stretch, roleNonPreemptive)},
	}
	if t.NonPreemptive {
		cells = append(cells, keyedCell{roleNonPreemptive, "true"})
	}
	if t.Interrupt {
		cells = append(cells, keyedCell{roleInterrupt, "true"})
	}
	if len(sections) > 0 {
		cells = append(cells, keyedCell{roleSections, "[" + strings.Join(sections, ",") + "]"})
	}
	if fault != nil {
		return fault
	}
	return a.addCells(t.Line, cells)
}

// sectionItem writes a section as JSON. A name such as RES_SCHEDULER is written as text, where it is refused.
func sectionItem(semaphore, length string) string {
	if processorLocks[squeeze(semaphore)] {
		return plaintext.JSON(semaphore + ":" + length)
	}
	return fmt.Sprintf(`{"resource":%s,"length":%q}`, plaintext.JSON(semaphore), length)
}
