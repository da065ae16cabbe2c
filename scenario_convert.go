package mcsched

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/study/simulate"
	"mcsched/task"
)

// This file converts between a [Scenario] and the whole numbers of a run.

// newScenario puts the scenario of a miss in the user's names and units. No arrival is before 0.
func newScenario(g *grid.Grid, outcome model.Outcome) *Scenario {
	found := outcome.Scenario
	s := &Scenario{FormatVersion: FormatVersion, Unit: g.Unit}
	if found.Priorities != nil {
		s.setPriorities(g, found.Priorities)
	} else {
		s.setDeadlines(g, outcome.Virtuals)
	}
	for _, burst := range found.Bursts {
		s.Jobs = append(s.Jobs, newScenarioJob(g, g.Name(burst.Task), burst, found.Scale))
	}
	for _, burst := range found.Requests {
		s.Jobs = append(s.Jobs, newScenarioJob(g, g.InterruptName(burst.Task), burst, found.Scale))
	}
	for _, i := range found.TieOrder {
		s.TieOrder = append(s.TieOrder, g.Name(i))
	}
	for _, i := range found.HandlerOrder {
		s.TieOrder = append(s.TieOrder, g.InterruptName(i))
	}
	for _, tie := range found.Ties {
		s.Ties = append(s.Ties, ScenarioTie{At: Quantity{g.Fraction(tie.At, found.Scale)}, Task: g.Name(tie.Task)})
	}

	isNew := func(b model.Burst) bool { return b.Late > 0 || len(b.Holds) > 0 }
	hasInterrupts := len(found.Requests)+len(found.HandlerOrder) > 0
	if hasInterrupts || s.PriorityLevels != nil || slices.ContainsFunc(found.Bursts, isNew) {
		s.FormatVersion = systemScenarioVersion
	}
	if s.MiddleDeadlines != nil {
		s.FormatVersion = levelsScenarioVersion
	}
	return s
}

func (s *Scenario) setPriorities(g *grid.Grid, priorities []int) {
	distinct := slices.Compact(slices.Sorted(slices.Values(priorities)))
	if len(distinct) == len(priorities) {
		s.Priorities = g.Ranked(priorities)
		return
	}
	s.PriorityLevels = make([][]string, len(distinct))
	for i, priority := range priorities {
		level, _ := slices.BinarySearch(distinct, priority)
		s.PriorityLevels[level] = append(s.PriorityLevels[level], g.Name(i))
	}
}

func newScenarioJob(g *grid.Grid, name string, burst model.Burst, scale model.Time) ScenarioJob {
	inUnit := func(t model.Time) Quantity { return Quantity{g.Fraction(t, scale)} }
	job := ScenarioJob{Task: name, Release: inUnit(burst.Release), Execution: inUnit(burst.Execution)}
	if burst.Count > 1 {
		job.Count = int64(burst.Count)
	}
	if burst.Late > 0 {
		job.Arrival = inUnit(burst.Release - burst.Late)
	}
	var sections []ScenarioSection
	for _, hold := range burst.Holds {
		section := ScenarioSection{At: inUnit(hold.At), Length: inUnit(hold.Length)}
		if hold.Resource == model.Processor {
			section.NonPreemptive = true
		} else {
			section.Resource = g.Resources[hold.Resource]
		}
		sections = append(sections, section)
	}
	job.Sections = ScenarioSectionsOf(sections...)
	return job
}

// times returns those that a grid must hold to replay the scenario, which may be nil.
func (s *Scenario) times() []task.Time {
	if s == nil {
		return nil
	}
	var times []task.Time
	for _, job := range s.Jobs {
		times = append(times, job.Release.Time, job.Execution.Time)
		if job.Arrival.Given() {
			times = append(times, job.Arrival.Time)
		}
		for section := range job.Sections.All() {
			times = append(times, section.At.Time, section.Length.Time)
		}
	}
	for _, tie := range s.Ties {
		times = append(times, tie.At.Time)
	}
	return times
}

// withPriorityLevels returns the set with the scenario's levels as its own priorities.
func (s *Scenario) withPriorityLevels(set task.Set) (task.Set, error) {
	if s.Priorities != nil {
		return set, errors.New(`the scenario has both "priorities" and "priority_levels"; keep one`)
	}
	set.TopPriority = task.Smallest
	set.Tasks = slices.Clone(set.Tasks)
	placeOf := map[string]int{}
	for place := range set.Tasks {
		set.Tasks[place].Priority = task.Priority{}
		placeOf[set.TaskName(place)] = place
	}
	for level, names := range s.PriorityLevels {
		for _, name := range names {
			place, known := placeOf[name]
			if !known || set.Tasks[place].Priority.Given() {
				return set, fmt.Errorf("the scenario's priority_levels must name each task once; check %.60q", name)
			}
			set.Tasks[place].Priority = task.PriorityOf(level + 1)
		}
	}
	for place := range set.Tasks {
		if t := &set.Tasks[place]; !t.Priority.Given() && !t.Interrupt && t.BudgetLO.Positive() {
			return set, fmt.Errorf("the scenario's priority_levels leave out %q; add it", set.TaskName(place))
		}
	}
	return set, nil
}

// The kinds of a scenario's numbered entries.
const (
	jobEntry = "job"
	tieEntry = "tie"
)

// entryError is about one of a scenario's jobs or ties.
type entryError struct {
	kind  string
	index int
	cause error
}

func (e *entryError) Error() string {
	return fmt.Sprintf("%s %d of the scenario: %v", e.kind, e.index+1, e.cause)
}

func (e *entryError) Unwrap() error { return e.cause }

// chooseFor makes the scenario a run's jobs, if the tasks can have them.
func (s *Scenario) chooseFor(run *simulate.Run) error {
	script := run.NewScript()
	for k, job := range s.Jobs {
		if err := script.AddJobs(job.scripted()); err != nil {
			return &entryError{kind: jobEntry, index: k, cause: err}
		}
	}
	if err := script.SetTieOrder(s.TieOrder); err != nil {
		return fmt.Errorf("tie_order: %w", err)
	}
	for k, tie := range s.Ties {
		if err := script.AddTie(tie.Task, tie.At.Time); err != nil {
			return &entryError{kind: tieEntry, index: k, cause: err}
		}
	}
	return script.Choose()
}

func (j ScenarioJob) scripted() simulate.Jobs {
	jobs := simulate.Jobs{
		Name:      j.Task,
		Arrival:   j.Arrival.Time,
		Release:   j.Release.Time,
		Execution: j.Execution.Time,
		Count:     cmp.Or(j.Count, 1),
	}
	for s := range j.Sections.All() {
		jobs.Holds = append(jobs.Holds, simulate.Hold{
			Resource: s.Resource, NonPreemptive: s.NonPreemptive, At: s.At.Time, Length: s.Length.Time,
		})
	}
	return jobs
}
