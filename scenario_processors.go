package mcsched

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"mcsched/internal/study/simulate"
	"mcsched/task"
)

// This file splits a scenario by its tasks' processors.

// scenarioPart is what a scenario says of one processor.
type scenarioPart struct {
	Scenario
	// places has, for each kind of entry, the place in the whole scenario of each of its own.
	places map[string][]int
}

// owners gives the part that a task's name belongs to.
type owners map[string]*scenarioPart

// split returns a part for each of the set's processors, or none if the scenario is nil.
func (s *Scenario) split(set task.Set) (map[string]*scenarioPart, error) {
	if s == nil {
		return nil, nil
	}
	parts := map[string]*scenarioPart{}
	for _, name := range set.Processors() {
		parts[name] = s.emptyPart()
	}
	owner := owners{}
	for i := range set.Tasks {
		owner[set.TaskName(i)] = parts[set.Tasks[i].Processor]
	}
	if err := owner.requireNames(s); err != nil {
		return nil, err
	}
	owner.shareScheduler(s)
	return parts, owner.shareEntries(s)
}

// emptyPart keeps the kind of scheduler, so that a processor whose priorities are left out is refused.
func (s *Scenario) emptyPart() *scenarioPart {
	part := &scenarioPart{places: map[string][]int{}}
	part.VirtualDeadlines = s.VirtualDeadlines // A run looks up only its own tasks.
	part.MiddleDeadlines = map[string][]Quantity{}
	if s.Priorities != nil {
		part.Priorities = []string{}
	}
	if s.PriorityLevels != nil {
		part.PriorityLevels = [][]string{}
	}
	return part
}

// requireNames refuses a name that no processor would get.
func (owner owners) requireNames(s *Scenario) error {
	lists := []struct {
		key   string
		names []string
	}{
		{"middle_deadlines", slices.Sorted(maps.Keys(s.MiddleDeadlines))},
		{"priorities", s.Priorities},
		{"priority_levels", slices.Concat(s.PriorityLevels...)},
		{"tie_order", s.TieOrder},
	}
	for _, list := range lists {
		for _, name := range list.names {
			if owner[name] == nil {
				return fmt.Errorf("the scenario's %s: %w", list.key, simulate.UnknownTask(name))
			}
		}
	}
	return nil
}

func (owner owners) shareScheduler(s *Scenario) {
	for name, virtuals := range s.MiddleDeadlines {
		owner[name].MiddleDeadlines[name] = virtuals
	}
	for _, name := range s.Priorities {
		owner[name].Priorities = append(owner[name].Priorities, name)
	}
	for _, level := range s.PriorityLevels {
		own := map[*scenarioPart][]string{}
		for _, name := range level {
			own[owner[name]] = append(own[owner[name]], name)
		}
		for part, names := range own {
			part.PriorityLevels = append(part.PriorityLevels, names)
		}
	}
	for _, name := range s.TieOrder {
		owner[name].TieOrder = append(owner[name].TieOrder, name)
	}
}

func (owner owners) shareEntries(s *Scenario) error {
	for k, job := range s.Jobs {
		part, err := owner.claim(jobEntry, k, job.Task)
		if err != nil {
			return err
		}
		part.Jobs = append(part.Jobs, job)
	}
	for k, tie := range s.Ties {
		part, err := owner.claim(tieEntry, k, tie.Task)
		if err != nil {
			return err
		}
		part.Ties = append(part.Ties, tie)
	}
	return nil
}

// claim returns the part that gets an entry, which notes the entry's place.
func (owner owners) claim(kind string, place int, name string) (*scenarioPart, error) {
	part := owner[name]
	if part == nil {
		return nil, &entryError{kind: kind, index: place, cause: simulate.UnknownTask(name)}
	}
	part.places[kind] = append(part.places[kind], place)
	return part, nil
}

// renumber makes an error about one of the part's entries count as the whole scenario does. The part may be nil.
func (p *scenarioPart) renumber(err error) error {
	if fault, isAboutEntry := errors.AsType[*entryError](err); isAboutEntry && p != nil {
		fault.index = p.places[fault.kind][fault.index]
	}
	return err
}
