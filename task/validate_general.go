package task

import (
	"cmp"
	"fmt"
	"strings"
)

// This file checks what a task has beyond the paper's model: docs/model.md, "Real systems".

// isPlain reports whether the task has none of it.
func (t *Task) isPlain() bool {
	hasTimes := t.Jitter.given || t.Blocking.given || t.NonPreemptiveStretch.given
	return !hasTimes && !t.NonPreemptive && !t.Interrupt && t.Sections.Empty() && !t.hasModes()
}

// furtherTimes returns the jitter, the blocking, the length of each stretch and section,
// and the times of further modes.
func (t *Task) furtherTimes() []Time {
	if t.isPlain() {
		return nil
	}
	times := []Time{t.Jitter, t.Blocking, t.NonPreemptiveStretch}
	for section := range t.Sections.All() {
		times = append(times, section.Length)
	}
	if t.hasModes() {
		times = append(times, t.modeTimes()...)
	}
	return times
}

// generalFault returns the cause of the first fault in those parts of the task, or "".
func (t *Task) generalFault(setHasUnit bool) string {
	if t.isPlain() {
		return ""
	}
	if cause := firstTimeFault(t.furtherTimes(), setHasUnit); cause != "" {
		return cause
	}
	if cause := t.modeFault(); cause != "" {
		return cause
	}
	if t.Interrupt {
		return t.interruptFault()
	}

	budget := t.ownBudget()
	if t.NonPreemptiveStretch.Compare(budget) > 0 {
		return fmt.Sprintf("the non-preemptive stretch %s is longer than the budget %s, which includes it; "+
			"shorten it, or raise the budget", t.NonPreemptiveStretch, budget)
	}
	count := 0
	for section := range t.Sections.All() {
		count++
		if count > MaxResources {
			return fmt.Sprintf("more than %d sections, which is the limit; list each resource once", MaxResources)
		}
		if cause := section.fault(budget); cause != "" {
			return cause
		}
	}
	return ""
}

func (t *Task) interruptFault() string {
	switch {
	case !t.Sections.Empty():
		return "an interrupt cannot wait for a lock; remove its sections, and give the longest time " +
			"that a task masks it as the overhead non_preemptive"
	case t.Blocking.Positive():
		return "an interrupt takes no blocking; give the longest time that it is masked " +
			"as the overhead non_preemptive"
	case t.VirtualDeadlines()[0].Compare(t.Deadline.Or(t.Period)) != 0:
		return "an interrupt runs above every job, so it has no virtual deadline; leave that out"
	}
	return ""
}

func (s Section) fault(budget Time) string {
	switch {
	case strings.TrimSpace(s.Resource) == "":
		return "a section names no resource; name it, as in bus:20us"
	case strings.Contains(s.Resource, ";") || strings.TrimSpace(s.Resource) != s.Resource:
		return fmt.Sprintf("the resource %.60q has a semicolon, or a space at an end; rename it", s.Resource)
	case !s.Length.Given():
		return fmt.Sprintf("the section on %.60q has no length; give the longest time that a job holds it", s.Resource)
	case s.Length.Compare(budget) > 0:
		return fmt.Sprintf("the section on %.60q, %s, is longer than the budget %s, which includes it; "+
			"shorten it, or raise the budget", s.Resource, s.Length, budget)
	}
	return ""
}

// generalFault returns the first fault in what the set has beside its tasks.
func (s Set) generalFault() error {
	if s.TopPriority != "" && s.TopPriority != Smallest && s.TopPriority != Largest {
		return fmt.Errorf("the top priority %.60q is unknown; use smallest or largest", s.TopPriority)
	}
	resources := map[string]bool{}
	for i := range s.Tasks {
		for section := range s.Tasks[i].Sections.All() {
			resources[section.Resource] = true
		}
		if len(resources) > MaxResources {
			return fmt.Errorf("more than %d resources, which is the limit; give several one name", MaxResources)
		}
	}
	return cmp.Or(s.levelsFault(), s.processorsFault(), s.contextSwitchesFault())
}
