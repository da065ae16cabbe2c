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
}

// NewScript starts an empty script.
func (r *Run) NewScript() *Script { return &Script{run: r, scenario: model.Scenario{Scale: 1}} }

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

// AddJobs adds count equal jobs, a period apart.
func (s *Script) AddJobs(name string, release, execution task.Time, count int64) error {
	burst := model.Burst{Count: model.Time(count)}
	var err error
	if burst.Task, err = s.run.Index(name); err != nil {
		return err
	}
	if burst.Release, err = s.quanta("release", release); err != nil {
		return err
	}
	if burst.Execution, err = s.quanta("execution", execution); err != nil {
		return err
	}

	t := &s.run.Tasks[burst.Task]
	if burst.Execution == 0 || burst.Execution > t.BudgetHI {
		return fmt.Errorf("an execution of %s is outside the model; use more than zero and at most %s",
			execution, s.run.Grid.Time(t.BudgetHI))
	}
	if burst.Count < 1 || burst.Count > model.MaxHorizon/t.Period {
		return fmt.Errorf("a count of %d is out of range; use a smaller positive one", count)
	}
	s.scenario.Bursts = append(s.scenario.Bursts, burst)
	return nil
}

// SetTieOrder lets the named tasks win ties in that order, and then the others in theirs.
func (s *Script) SetTieOrder(names []string) error {
	listed := make([]bool, len(s.run.Tasks))
	s.scenario.TieOrder = nil
	for _, name := range slices.Concat(names, s.run.Names) {
		i, err := s.run.Index(name)
		if err != nil {
			return err
		}
		if !listed[i] {
			listed[i] = true
			s.scenario.TieOrder = append(s.scenario.TieOrder, i)
		}
	}
	return nil
}

// AddTie lets a task win every tie from an instant until the next such entry.
func (s *Script) AddTie(name string, at task.Time) error {
	i, err := s.run.Index(name)
	if err != nil {
		return err
	}
	instant, err := s.quanta("time", at)
	if err != nil {
		return err
	}
	s.scenario.Ties = append(s.scenario.Ties, model.Tie{At: instant, Task: i})
	return nil
}

// Choose makes the script the run's jobs, if each task's are at least a period apart.
func (s *Script) Choose() error {
	r := s.run
	slices.SortStableFunc(s.scenario.Bursts, func(a, b model.Burst) int { return cmp.Compare(a.Release, b.Release) })
	slices.SortStableFunc(s.scenario.Ties, func(a, b model.Tie) int { return cmp.Compare(a.At, b.At) })

	earliest := make([]model.Time, len(r.Tasks))
	for _, b := range s.scenario.Bursts {
		if b.Release < earliest[b.Task] {
			return fmt.Errorf("the scenario releases %q at %s, less than a period after its last job; "+
				"release it at %s or later", r.Names[b.Task], r.Grid.Time(b.Release), r.Grid.Time(earliest[b.Task]))
		}
		earliest[b.Task] = b.Release + b.Count*r.Tasks[b.Task].Period
	}
	return r.Scripted(&s.scenario)
}
