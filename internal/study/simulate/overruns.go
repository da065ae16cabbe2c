package simulate

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"mcsched/internal/model"
)

// This file reads which periodic jobs are to overrun.

// overrun is a task's job that runs for more than its LO budget. Jobs count from 0.
type overrun struct {
	task              int
	number, execution model.Time
}

// parseOverrun reads NAME[:NUMBER][@LEVEL], for a job that is released before until.
func (r *Run) parseOverrun(choice string, until model.Time) (overrun, error) {
	job, level, hasLevel := finder(r.Index).cutLevel(choice)
	i, number, err := finder(r.Index).parseJob(job)
	switch {
	case err != nil:
		return overrun{}, err
	case r.isInterrupt(i):
		return overrun{}, errors.New("an interrupt always takes its largest budget; choose a HI task")
	case r.Tasks[i].Overrun() == 0 && r.Tasks.Modes() > 2:
		return overrun{}, errors.New("that task cannot overrun; choose one whose budget rises with the level")
	case r.Tasks[i].Overrun() == 0:
		return overrun{}, errors.New("that task cannot overrun; choose a HI task whose HI budget exceeds its LO budget")
	case number >= r.Tasks[i].ReleasesBefore(until, r.offsets.First[i]):
		return overrun{}, fmt.Errorf("that job is released after %s; use a longer SimulateOptions.Duration",
			r.Grid.Time(until))
	}
	execution := r.Tasks[i].BudgetHI
	if hasLevel {
		execution, err = r.raisedBudget(&r.Tasks[i], level)
	}
	return overrun{task: i, number: number, execution: execution}, err
}

func badOverrun(choice string, err error) error {
	return fmt.Errorf("SimulateOptions.Overruns %s: %w", choice, err)
}

// finder gives the number that goes with a task's name.
type finder func(name string) (int, error)

// cutLevel leaves an @ that is part of a task's name.
func (find finder) cutLevel(choice string) (job, level string, found bool) {
	at := strings.LastIndex(choice, "@")
	if _, _, err := find.parseJob(choice); err == nil || at < 0 {
		return choice, "", false
	}
	return choice[:at], choice[at+1:], true
}

// parseJob reads NAME or NAME:NUMBER. A name may itself hold a colon.
func (find finder) parseJob(choice string) (i int, number model.Time, err error) {
	i, err = find(choice)
	colon := strings.LastIndex(choice, ":")
	if err == nil || colon < 0 {
		return i, 0, err
	}
	count, err := strconv.ParseInt(choice[colon+1:], 10, 64)
	if err != nil || count < 1 {
		return 0, 0, errors.New("write NAME or NAME:NUMBER, counting jobs from 1")
	}
	i, err = find(choice[:colon])
	return i, model.Time(count - 1), err
}

// raisedBudget returns a task's budget at the named level, if that exceeds its LO budget.
func (r *Run) raisedBudget(t *model.Task, level string) (model.Time, error) {
	var names []string
	for mode, budget := range t.Budgets() {
		if budget == t.BudgetLO {
			continue
		}
		name := r.Grid.Set.LevelName(mode)
		if strings.EqualFold(name, level) {
			return budget, nil
		}
		names = append(names, name)
	}
	return 0, fmt.Errorf("that task has no larger budget at a level %.60q; use %s", level, strings.Join(names, " or "))
}
