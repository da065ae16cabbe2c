package mcsched

import (
	"cmp"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/task"
)

// Apply returns a copy of the set with the result's virtual deadlines. Tasks are matched
// by name, in any order. One without a name is matched by its values, or failing that
// by its place, which is all that a result's JSON keeps of it. An interrupt gets none.
//
// After [Place] has succeeded, the copy has the processors too.
//
// The copy is as the set is if the result is a failure or has no deadlines, or is about another
// set: one with other names, or one that cannot take these deadlines.
func (r Result) Apply(set task.Set) task.Set {
	placed := r.withPlacement(set)
	virtuals, matches := r.deadlinesFor(set)
	set = placed
	if !matches {
		return set
	}
	for i, own := range virtuals {
		t := &set.Tasks[i]
		if t.Interrupt || t.Criticality == task.LO && own[0].Compare(t.Deadline.Or(t.Period)) == 0 {
			own = nil
		}
		*t = t.WithVirtualDeadlines(own...)
	}
	return set
}

// withPlacement returns a copy of the set, with the processors that [Place] gave it, if any.
func (r Result) withPlacement(set task.Set) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	if r.Placement == nil || r.Verdict != Schedulable {
		return set
	}
	if places, matches := r.placesOf(set); matches {
		for i, place := range places {
			set.Tasks[i].Processor = r.Tasks[place].Processor
		}
	}
	return set
}

// applyPriorities gives a set the result's fixed priorities, if it has any and is about the set.
// They count from 1 on each processor, in the set's own direction. It changes the set's tasks.
func (r Result) applyPriorities(set task.Set) task.Set {
	if !slices.ContainsFunc(r.Tasks, func(t TaskResult) bool { return t.Priority > 0 }) {
		return set
	}
	places, matches := r.placesOf(set)
	if !matches {
		return set
	}
	lowestOn := map[string]int{}
	for _, t := range r.Tasks {
		lowestOn[t.Processor] = max(lowestOn[t.Processor], t.Priority)
	}
	ranks := make([]int, len(places))
	for i, place := range places {
		own := r.Tasks[place]
		ranks[i] = own.Priority
		if ranks[i] == 0 && !set.Tasks[i].Interrupt { // A task that does nothing comes last.
			lowestOn[own.Processor]++
			ranks[i] = lowestOn[own.Processor]
		}
	}

	set.TopPriority = cmp.Or(set.TopPriority, task.Smallest)
	for i, rank := range ranks {
		switch t := &set.Tasks[i]; {
		case t.Interrupt:
			t.Priority = task.Priority{}
		case set.TopPriority == task.Largest:
			t.Priority = task.PriorityOf(lowestOn[r.Tasks[places[i]].Processor] + 1 - rank)
		default:
			t.Priority = task.PriorityOf(rank)
		}
	}
	return set
}

// hasDeadlines leaves out those of a failure, which are listed only to say what its responses are for.
func (r Result) hasDeadlines() bool {
	failed := r.Verdict == Infeasible || r.Verdict == Misses ||
		r.Verdict == NotProven && r.Reason != string(model.PrintedTestOnly)
	onlyListed := failed && r.Responses != nil
	hasVirtual := func(t TaskResult) bool { return t.VirtualDeadline.Given() }
	return !onlyListed && slices.ContainsFunc(r.Tasks, hasVirtual)
}

// placesOf returns the place in the result of each task of a set, if the result is about it.
func (r Result) placesOf(set task.Set) (places []int, matches bool) {
	if len(r.Tasks) != len(set.Tasks) {
		return nil, false
	}
	if places, matches = pairUp(withoutChoices(set), r.analysed); matches {
		return places, true
	}
	return pairUp(taskNames(set), r.taskNames())
}

// deadlinesFor returns the virtual deadlines of each task of a set, if the result is about it.
func (r Result) deadlinesFor(set task.Set) (virtuals [][]task.Time, matches bool) {
	if !r.hasDeadlines() {
		return nil, false
	}
	places, matches := r.placesOf(set)
	for i, place := range places {
		own := r.Tasks[place].virtuals()
		if !set.Tasks[i].Interrupt && !canTake(set.Tasks[i], own) {
			return nil, false
		}
		virtuals = append(virtuals, own)
	}
	return virtuals, matches
}

// virtuals returns the task's virtual deadline in the lowest mode, and those of its middle modes.
func (t TaskResult) virtuals() []task.Time {
	virtuals := []task.Time{t.VirtualDeadline.Time}
	for mode := 1; mode < len(t.VirtualDeadlines); mode++ {
		virtuals = append(virtuals, t.VirtualDeadlines[mode].Time)
	}
	return virtuals
}

func canTake(t task.Task, virtuals []task.Time) bool {
	deadline := t.Deadline.Or(t.Period)
	unfit := func(virtual task.Time) bool {
		sameKind := (virtual.Unit() == task.Tick) == (deadline.Unit() == task.Tick)
		return !virtual.Given() || !sameKind || virtual.Compare(deadline) > 0
	}
	return len(virtuals) == max(1, t.Level()) && !slices.ContainsFunc(virtuals, unfit)
}

// pairUp returns a different place in known for each wanted value, if they hold the same values.
func pairUp[T comparable](wanted, known []T) (places []int, same bool) {
	if len(wanted) != len(known) {
		return nil, false
	}
	free := make(map[T][]int, len(known))
	for place, value := range known {
		free[value] = append(free[value], place)
	}
	for _, value := range wanted {
		if len(free[value]) == 0 {
			return nil, false
		}
		places = append(places, free[value][0])
		free[value] = free[value][1:]
	}
	return places, true
}

func taskNames(set task.Set) []string {
	names := make([]string, len(set.Tasks))
	for i := range names {
		names[i] = set.TaskName(i)
	}
	return names
}

func (r Result) taskNames() []string {
	names := make([]string, len(r.Tasks))
	for i, t := range r.Tasks {
		names[i] = t.Name
	}
	return names
}

// tasksToRemember returns what [Result.Apply] needs to know a set's tasks by, if names will not do.
func tasksToRemember(set task.Set) []task.Task {
	if slices.ContainsFunc(set.Tasks, func(t task.Task) bool { return t.Name == "" }) {
		return withoutChoices(set)
	}
	return nil
}

// withoutChoices returns the tasks without what a result can give them.
func withoutChoices(set task.Set) []task.Task { return engine.WithoutDeadlines(onOne(set, "")).Tasks }
