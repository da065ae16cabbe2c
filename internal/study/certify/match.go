package certify

import (
	"errors"
	"fmt"

	"mcsched/internal/certificate"
	"mcsched/internal/engine"
	"mcsched/task"
)

// Matches returns nil if the certificate is about the set, and about any virtual deadlines that it gives.
func Matches(c *certificate.Certificate, set task.Set) error {
	if len(c.Tasks) != len(set.Tasks) || (c.Unit == task.Tick) != (set.Unit() == task.Tick) {
		return errors.New("they have different numbers of tasks, or only one has a unit")
	}
	stated := map[string]certificate.Task{}
	for _, t := range c.Tasks {
		stated[t.Name] = t
	}
	givesDeadlines := engine.GivesDeadlines(set)
	for _, t := range statedTasks(set, c.Unit) {
		if !sameTask(stated[t.Name], t, givesDeadlines) {
			return fmt.Errorf("task %.60q is missing from the certificate, "+
				"or has another level, time or virtual deadline there", t.Name)
		}
	}
	return nil
}

// sameTask compares the virtual deadlines only if the file gives any.
func sameTask(stated, inFile certificate.Task, givesDeadlines bool) bool {
	longDeadline := inFile.Deadline.Compare(inFile.Period.Time) > 0
	cutToPeriod := inFile.Criticality == task.LO.String() && longDeadline && stated.Virtual == inFile.Period
	if !givesDeadlines || cutToPeriod && !inFile.Virtual.Given() {
		inFile.Virtual = stated.Virtual
	}
	inFile.Virtual.Time = inFile.Virtual.Or(inFile.Deadline.Time)
	return inFile == stated
}

// Claimed returns the set, the tick and the overheads that a certificate is about.
func Claimed(c *certificate.Certificate) (task.Set, task.Conditions) {
	inUnit := func(n certificate.Number) task.Time { return fromNumber(n, c.Unit) }
	set := task.Set{Name: c.Name}
	for _, stated := range c.Tasks {
		t := task.Task{
			Name:            stated.Name,
			Period:          inUnit(stated.Period),
			Deadline:        inUnit(stated.Deadline),
			BudgetLO:        inUnit(stated.BudgetLO),
			BudgetHI:        inUnit(stated.BudgetHI),
			VirtualDeadline: inUnit(stated.Virtual),
		}
		if stated.Criticality == task.HI.String() {
			t.Criticality = task.HI
		}
		set.Tasks = append(set.Tasks, t)
	}
	return set, task.Conditions{
		Discrete:  c.TimeModel == "discrete",
		Tick:      inUnit(c.Tick),
		Overheads: fromOverheads(c.Overheads, c.Unit),
	}
}
