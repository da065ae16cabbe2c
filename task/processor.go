package task

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// MaxProcessors is the largest number of processors in a [Set].
const MaxProcessors = 1024

// Processors returns each name that a task has as its [Task.Processor], in the order
// of the names: core2 comes before core10. With fewer than two, all tasks share one processor.
func (s Set) Processors() []string {
	var names []string
	for i := range s.Tasks {
		if name := s.Tasks[i].Processor; name != "" {
			names = append(names, name)
		}
	}
	slices.SortFunc(names, compareNumbered)
	return slices.Compact(names)
}

// compareNumbered orders names by their stems, and then by the numbers that they end in.
func compareNumbered(a, b string) int {
	const digits = "0123456789"
	stemOfA, stemOfB := strings.TrimRight(a, digits), strings.TrimRight(b, digits)
	return cmp.Or(strings.Compare(stemOfA, stemOfB), cmp.Compare(len(a), len(b)), strings.Compare(a, b))
}

// On returns the tasks of one processor as a set of their own, which has the processor's name. They keep
// their order and their [Set.TaskName], and name no processor. The set keeps the whole's unit and notes.
// It records the processor's own context switch. Tasks of its highest level lose their degraded service,
// since it has no mode above them.
func (s Set) On(processor string) Set {
	part := s
	part.Name = processor
	part.Tasks = nil
	part.wholeUnit = s.Unit()
	for i, t := range s.Tasks {
		if t.Processor == processor {
			t.Name = s.TaskName(i)
			t.Processor = ""
			part.Tasks = append(part.Tasks, t)
		}
	}
	top := part.Modes() - 1
	for i := range part.Tasks {
		if t := &part.Tasks[i]; t.Level() == top {
			t.DegradedBudget, t.DegradedPeriod = Time{}, Time{}
		}
	}

	part.ContextSwitches = nil
	if own, hasOwn := s.ContextSwitches[processor]; hasOwn {
		part.ProvedWith.Overheads.ContextSwitch = own.Or(Ticks(0))
	}
	return part
}

// contextSwitchesFault keeps the whole set's context switch a bound on each processor's.
func (s Set) contextSwitchesFault() error {
	longest := s.ProvedWith.Overheads.ContextSwitch
	for _, name := range slices.Sorted(maps.Keys(s.ContextSwitches)) {
		own := s.ContextSwitches[name]
		isComparable := !own.Positive() || (own.unit == Tick) == (longest.unit == Tick)
		if firstTimeFault([]Time{own}, false) != "" || !isComparable || own.Compare(longest) > 0 {
			return fmt.Errorf("the context switch of the processor %.60q, %s, is not within that of the set; "+
				"record the longest as the set's, and give all a unit or none", name, own)
		}
	}
	return nil
}

// processorsFault refuses a resource that processors share, since no analysis bounds the wait for it.
func (s Set) processorsFault() error {
	processors := s.Processors()
	if len(processors) > MaxProcessors {
		return fmt.Errorf("more than %d processors, which is the limit; analyse some at a time", MaxProcessors)
	}
	if len(processors) < 2 {
		return nil
	}
	homes := map[string]string{}
	for i := range s.Tasks {
		t := &s.Tasks[i]
		for section := range t.Sections.All() {
			home := cmp.Or(homes[section.Resource], t.Processor)
			homes[section.Resource] = home
			if t.Processor != "" && t.Processor != home {
				cause := fmt.Sprintf("the resource %.60q is shared by the processors %.40q and %.40q, "+
					"which is outside the model; move its users to one", section.Resource, home, t.Processor)
				return &Error{Index: i, Name: s.TaskName(i), Cause: cause}
			}
		}
	}
	return nil
}
