package certify

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"mcsched/internal/certificate"
	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/task"
)

// Matches returns nil if the certificate is about the set, and about any virtual deadlines that it gives.
func Matches(c *certificate.Certificate, set task.Set) error {
	return matches(c, set, engine.GivesDeadlines(set))
}

// MatchesTuned is [Matches] for a part of a set that gives virtual deadlines, though the part may give none.
func MatchesTuned(c *certificate.Certificate, part task.Set) error { return matches(c, part, true) }

func matches(c *certificate.Certificate, set task.Set, givesDeadlines bool) error {
	if len(c.Tasks) != len(set.Tasks) || (c.Unit == task.Tick) != (set.Unit() == task.Tick) {
		return errors.New("they have different numbers of tasks, or only one has a unit")
	}
	stated := map[string]certificate.Task{}
	for _, t := range c.Tasks {
		stated[t.Name] = t
	}
	for _, inFile := range statedTasks(set, c.Unit) {
		t, found := stated[inFile.Name]
		if found {
			if key := differingKey(t, inFile); key != "" {
				return fmt.Errorf("task %.60q differs in its %s", t.Name, key)
			}
		}
		if !found || !sameTimes(t, inFile) || givesDeadlines && !sameVirtual(c, t, inFile) {
			return fmt.Errorf("task %.60q is missing from the certificate, "+
				"or has another level, time or virtual deadline there", inFile.Name)
		}
	}
	return nil
}

// differingKey returns the first key of version 3 or 4 in which two tasks differ, or "".
func differingKey(a, b certificate.Task) string {
	switch {
	case a.Interrupt != b.Interrupt:
		return "key interrupt"
	case a.Jitter != b.Jitter:
		return "jitter"
	case !slices.Equal(a.Sections, b.Sections):
		return "sections"
	case a.NonPreemptive != b.NonPreemptive:
		return "non-preemption"
	case a.Blocking != b.Blocking:
		return "blocking"
	case len(a.Middle) != len(b.Middle):
		return "level"
	case !slices.EqualFunc(a.Middle, b.Middle, sameBudget):
		return "budget in a middle mode"
	case a.DegradedBudget != b.DegradedBudget:
		return "degraded budget"
	case a.DegradedPeriod != b.DegradedPeriod:
		return "degraded period"
	}
	return ""
}

func sameBudget(a, b certificate.MiddleMode) bool { return a.Budget == b.Budget }

func sameTimes(a, b certificate.Task) bool {
	sameBudgets := a.BudgetLO == b.BudgetLO && a.BudgetHI == b.BudgetHI
	return sameBudgets && a.Criticality == b.Criticality && a.Period == b.Period && a.Deadline == b.Deadline
}

// sameVirtual is for a file that gives some virtual deadline. There an absent one is that of the next mode up.
//
// Before version 3, a LO task with a deadline beyond its period had the period instead. Such a
// proof holds for the deadline too: docs/general.md, "Long deadlines alone".
func sameVirtual(c *certificate.Certificate, stated, inFile certificate.Task) bool {
	if len(inFile.Middle) > 0 {
		fillVirtuals(&inFile)
		return stated.Virtual == inFile.Virtual && slices.Equal(stated.Middle, inFile.Middle)
	}
	if inFile.Interrupt || inFile.Virtual.Given() {
		return stated.Virtual == inFile.Virtual
	}
	longDeadline := inFile.Deadline.Compare(inFile.Period.Time) > 0
	cutToPeriod := inFile.Criticality == task.LO.String() && longDeadline && stated.Virtual == inFile.Period
	return stated.Virtual == inFile.Deadline || cutToPeriod && c.FormatVersion < certificate.GeneralVersion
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

			Jitter:               inUnit(stated.Jitter),
			Blocking:             inUnit(stated.Blocking),
			Interrupt:            stated.Interrupt,
			NonPreemptive:        stated.NonPreemptive.Whole,
			NonPreemptiveStretch: inUnit(stated.NonPreemptive.Stretch),

			DegradedBudget: inUnit(stated.DegradedBudget),
			DegradedPeriod: inUnit(stated.DegradedPeriod),
		}
		var middle []task.Mode
		for _, mode := range stated.Middle {
			middle = append(middle, task.Mode{Budget: inUnit(mode.Budget), VirtualDeadline: inUnit(mode.Virtual)})
		}
		t.Middle = task.ModesOf(middle...)
		var sections []task.Section
		for _, section := range stated.Sections {
			sections = append(sections, task.Section{Resource: section.Resource, Length: inUnit(section.Length)})
		}
		t.Sections = task.SectionsOf(sections...)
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

// Features returns those of [model.BeyondThePaper] that a certificate's claim has.
func Features(c *certificate.Certificate) model.Features {
	var features model.Features
	include := func(feature model.Features, present bool) {
		if present {
			features |= feature
		}
	}
	for _, t := range c.Tasks {
		include(model.Interrupts, t.Interrupt)
		if t.Interrupt {
			continue
		}
		// Earlier versions cut such a deadline.
		asWritten := c.FormatVersion >= certificate.GeneralVersion
		include(model.LongDeadlines, asWritten && t.Deadline.Compare(t.Period.Time) > 0)
		include(model.Jitter, t.Jitter.Positive())
		include(model.Locks, len(t.Sections) > 0)
		include(model.NonPreemption, t.NonPreemptive != certificate.NonPreemption{})
		include(model.GivenBlocking, t.Blocking.Positive())
		include(model.DegradedBudgets, t.DegradedBudget.Positive() && !t.DegradedPeriod.Given())
		include(model.DegradedPeriods, t.DegradedPeriod.Given())
		include(model.MoreLevels, len(t.Middle) > 0)
	}
	return features
}

// RoundsSpans reports whether the checker rounds some jitter or deadline. Ceilings then rest on the rounded ones.
func RoundsSpans(c *certificate.Certificate) bool {
	if !c.Evidence.Quantum.Positive() {
		return false // The checker refuses it.
	}
	isWhole := func(n certificate.Number) bool { return new(big.Rat).Quo(n.Rat(), c.Evidence.Quantum.Rat()).IsInt() }
	return slices.ContainsFunc(c.Tasks, func(t certificate.Task) bool {
		return !t.Interrupt && !(isWhole(t.Jitter) && isWhole(t.Deadline))
	})
}
