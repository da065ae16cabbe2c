package simulate

import (
	"cmp"
	"fmt"
	"slices"

	"mcsched/internal/model"
	"mcsched/task"
)

// Script builds a scenario from a user's names and times, and checks that the tasks can have it.
type Script struct {
	run      *Run
	scenario model.Scenario
	sections map[use]model.Section
}

// NewScript starts an empty script.
func (r *Run) NewScript() *Script {
	return &Script{run: r, scenario: model.Scenario{Scale: 1}, sections: r.sectionsByUse()}
}

// quanta converts a time exactly.
func (s *Script) quanta(what string, t task.Time) (model.Time, error) {
	unitsDiffer := (t.Unit() == task.Tick) != (s.run.Grid.Unit == task.Tick)
	if !t.Given() || t.Positive() && unitsDiffer {
		return 0, fmt.Errorf("the %s is missing, or has a unit where the tasks have none or the reverse; "+
			`correct it, or set "unit"`, what)
	}
	down, up, err := s.run.Grid.Quanta(t)
	if err == nil && down != up {
		return 0, fmt.Errorf("the %s %s is too fine to hold; round it", what, t)
	}
	return down, err
}

// Jobs are Count equal jobs of a task, or requests of an interrupt, a period apart.
type Jobs struct {
	Name string
	// Arrival is optional.
	Arrival, Release, Execution task.Time
	Count                       int64
	Holds                       []Hold
}

// AddJobs adds them, if the task can have each.
func (s *Script) AddJobs(jobs Jobs) error {
	burst := model.Burst{Count: model.Time(jobs.Count)}
	var err error
	if burst.Task, err = s.run.Index(jobs.Name); err != nil {
		return err
	}
	if burst.Release, err = s.quanta("release", jobs.Release); err != nil {
		return err
	}
	if burst.Execution, err = s.quanta("execution", jobs.Execution); err != nil {
		return err
	}
	arrival, err := s.quanta("arrival", jobs.Arrival.Or(jobs.Release))
	if err != nil {
		return err
	}
	burst.Late = burst.Release - arrival

	t := &s.run.sources[burst.Task]
	inUnit := s.run.Grid.Time
	switch {
	case burst.Execution == 0 || burst.Execution > t.BudgetHI:
		return fmt.Errorf("an execution of %s is outside the model; use more than zero and at most %s",
			jobs.Execution, inUnit(t.BudgetHI))
	case burst.Count < 1 || burst.Count > model.MaxHorizon/t.Period:
		return fmt.Errorf("a count of %d is out of range; use a smaller positive one", jobs.Count)
	case burst.Late < 0:
		return fmt.Errorf("the release at %s is before the arrival at %s; swap them", jobs.Release, jobs.Arrival)
	case burst.Late > t.Jitter:
		return fmt.Errorf("the release at %s is %s after the arrival, and the jitter of %q is %s; release it by %s",
			jobs.Release, inUnit(burst.Late), jobs.Name, inUnit(t.Jitter), inUnit(arrival+t.Jitter))
	}
	for k, hold := range jobs.Holds {
		if err := s.addHold(&burst, hold); err != nil {
			return fmt.Errorf("section %d: %w", k+1, err)
		}
	}
	s.scenario.Bursts = append(s.scenario.Bursts, burst)
	return nil
}

// SetTieOrder lets the named tasks win ties in that order, and then the others in theirs.
// Among the interrupts, one likewise preempts those after it.
func (s *Script) SetTieOrder(names []string) error {
	listed := make([]bool, len(s.run.sources))
	s.scenario.TieOrder = nil
	s.scenario.HandlerOrder = nil
	for _, name := range slices.Concat(names, s.run.Names) {
		i, err := s.run.Index(name)
		switch {
		case err != nil:
			return err
		case listed[i]:
		case s.run.isInterrupt(i):
			s.scenario.HandlerOrder = append(s.scenario.HandlerOrder, i-len(s.run.Tasks))
		default:
			s.scenario.TieOrder = append(s.scenario.TieOrder, i)
		}
		listed[i] = true
	}
	return nil
}

// AddTie lets a task win every tie from an instant until the next such entry.
func (s *Script) AddTie(name string, at task.Time) error {
	i, err := s.run.Index(name)
	if err != nil {
		return err
	}
	if s.run.isInterrupt(i) {
		return fmt.Errorf("%q is an interrupt, which ties with no job; order the interrupts in tie_order", name)
	}
	instant, err := s.quanta("time", at)
	if err != nil {
		return err
	}
	s.scenario.Ties = append(s.scenario.Ties, model.Tie{At: instant, Task: i})
	return nil
}

// Choose makes the script the run's jobs, if each task's arrive at least a period apart and are released in order.
func (s *Script) Choose() error {
	arrival := func(b model.Burst) model.Time { return b.Release - b.Late }
	slices.SortStableFunc(s.scenario.Bursts, func(a, b model.Burst) int { return cmp.Compare(arrival(a), arrival(b)) })
	slices.SortStableFunc(s.scenario.Ties, func(a, b model.Tie) int { return cmp.Compare(a.At, b.At) })

	r := s.run
	inUnit := r.Grid.Time
	earliest := make([]model.Time, len(r.sources)) // the next arrival
	released := make([]model.Time, len(r.sources)) // the last release
	for _, b := range s.scenario.Bursts {
		name, source := r.Names[b.Task], &r.sources[b.Task]
		tooSoon := arrival(b) < earliest[b.Task]
		switch {
		case tooSoon && source.Jitter == 0:
			return fmt.Errorf("the scenario releases %q at %s, less than a period after its last job; "+
				"release it at %s or later", name, inUnit(b.Release), inUnit(earliest[b.Task]))
		case tooSoon:
			return fmt.Errorf("in the scenario %q arrives at %s, less than a period after its last job did; "+
				`let it arrive at %s or later, or give that job an earlier "arrival"`,
				name, inUnit(arrival(b)), inUnit(earliest[b.Task]))
		case b.Release < released[b.Task]:
			return fmt.Errorf("the scenario releases %q at %s, before a job that arrived earlier; "+
				"release it at %s or later", name, inUnit(b.Release), inUnit(released[b.Task]))
		}
		earliest[b.Task] = arrival(b) + b.Count*source.Period
		released[b.Task] = b.Release + (b.Count-1)*source.Period
	}
	return r.choose(&s.scenario)
}
