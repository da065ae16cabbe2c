package simulate

import (
	"errors"
	"fmt"

	"mcsched/internal/model"
	"mcsched/task"
)

// This file checks the sections of a script's jobs.

// Hold is a section as the user gives it: on the named Resource, or else NonPreemptive.
type Hold struct {
	Resource      string
	NonPreemptive bool
	At, Length    task.Time
}

// use is a task's use of a resource. The processor has no name.
type use struct {
	task     int
	resource string
}

// ResourceName returns "" for the processor.
func (r *Run) ResourceName(resource int) string {
	if resource == model.Processor {
		return ""
	}
	return r.Grid.Resources[resource]
}

func (r *Run) sectionsByUse() map[use]model.Section {
	sections := map[use]model.Section{}
	for _, section := range r.Sections {
		sections[use{task: section.Task, resource: r.ResourceName(section.Resource)}] = section
	}
	return sections
}

// declared finds the section of a task that a hold is one of.
func (s *Script) declared(source int, hold Hold) (model.Section, error) {
	name := s.run.Names[source]
	section, known := s.sections[use{task: source, resource: hold.Resource}]
	var err error
	switch {
	case hold.NonPreemptive == (hold.Resource != ""):
		err = errors.New(`it must have a "resource" or "non_preemptive": true, and not both`)
	case s.run.isInterrupt(source):
		err = fmt.Errorf("%q is an interrupt, which holds nothing; leave the section out", name)
	case s.run.Tasks[source].NonPreemptive:
		err = fmt.Errorf("a job of %q holds the processor from its start to its end; leave the section out", name)
	case !known && hold.NonPreemptive:
		err = fmt.Errorf("%q has no non-preemptive stretch; give the task one, or leave this out", name)
	case !known:
		err = fmt.Errorf("%q has no section on %.60q; check the spelling, or give the task one", name, hold.Resource)
	}
	return section, err
}

// addHold gives a burst's jobs their next section.
func (s *Script) addHold(burst *model.Burst, hold Hold) error {
	section, err := s.declared(burst.Task, hold)
	if err != nil {
		return err
	}
	at, err := s.quanta(`start, "at",`, hold.At)
	if err != nil {
		return err
	}
	length, err := s.quanta("length", hold.Length)
	if err != nil {
		return err
	}

	var free model.Time
	if n := len(burst.Holds); n > 0 {
		free = burst.Holds[n-1].At + burst.Holds[n-1].Length
	}
	inUnit := s.run.Grid.Time
	switch {
	case length == 0 || length > section.Length:
		return fmt.Errorf("a length of %s is outside the model; use more than zero and at most %s",
			hold.Length, inUnit(section.Length))
	case at < free:
		return fmt.Errorf("it starts at %s, before the one before it ends, and sections do not nest; "+
			"start it at %s or later", hold.At, inUnit(free))
	case at+length > burst.Execution:
		return fmt.Errorf("it ends when the job has run for %s, and the execution is %s; "+
			"start it earlier, or shorten it", inUnit(at+length), inUnit(burst.Execution))
	}
	burst.Holds = append(burst.Holds, model.Hold{Resource: section.Resource, At: at, Length: length})
	return nil
}
