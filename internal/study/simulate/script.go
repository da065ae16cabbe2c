package simulate

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/go-json-experiment/json/v1"

	"mcsched"
	"mcsched/internal/model"
	"mcsched/task"
)

const maxScenarioBytes = 64 << 20

// ReadScenario reads a scenario, or a result of check that holds one. Its times
// come back in its unit, if it names one.
func ReadScenario(r io.Reader) (*mcsched.Scenario, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxScenarioBytes+1))
	if err != nil || len(data) > maxScenarioBytes {
		return nil, cmp.Or(err, errors.New("more than 64 MiB, which is the limit; give equal jobs a count"))
	}
	var result struct {
		Scenario json.RawMessage
		Verdict  string
	}
	if json.Unmarshal(data, &result) == nil && result.Verdict != "" {
		if data = result.Scenario; data == nil {
			return nil, fmt.Errorf("this result is %s and holds no scenario; give one that misses", result.Verdict)
		}
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	var s mcsched.Scenario
	if err := decoder.Decode(&s); err != nil || decoder.More() {
		return nil, fmt.Errorf(`%w; a scenario is one object like {"jobs":[{"task":"a","release":0,"execution":2}]}`, cmp.Or(err, errors.New("more follows the scenario")))
	}
	if s.FormatVersion < 0 || s.FormatVersion > mcsched.FormatVersion {
		return nil, fmt.Errorf("format_version %d is not one that this release reads; use a newer mcsched", s.FormatVersion)
	}
	if len(s.Jobs) == 0 {
		return nil, errors.New(`no jobs; list some under "jobs"`)
	}
	inUnit := func(q mcsched.Quantity) mcsched.Quantity {
		if q.Unit() == task.Tick {
			q.Time = q.Shift(s.Unit.Exponent()).In(s.Unit)
		}
		return q
	}
	for i, job := range s.Jobs {
		s.Jobs[i].Release, s.Jobs[i].Execution = inUnit(job.Release), inUnit(job.Execution)
	}
	for i, tie := range s.Ties {
		s.Ties[i].At = inUnit(tie.At)
	}
	for name, virtual := range s.VirtualDeadlines {
		s.VirtualDeadlines[name] = inUnit(virtual)
	}
	return &s, nil
}

func scriptTimes(s *mcsched.Scenario) (times []task.Time) {
	if s == nil {
		return nil
	}
	for _, job := range s.Jobs {
		times = append(times, job.Release.Time, job.Execution.Time)
	}
	for _, tie := range s.Ties {
		times = append(times, tie.At.Time)
	}
	return times
}

// index finds a task that does something.
func (r *Run) index(name string) (int, error) {
	if i, ok := r.indexes[name]; ok {
		return i, nil
	}
	return 0, fmt.Errorf("no task with a budget is named %.60q; check the spelling", name)
}

// quanta converts a time of the scenario.
func (r *Run) quanta(what string, t task.Time) (model.Time, error) {
	if !t.Given() || t.Positive() && (t.Unit() == task.Tick) != (r.grid.Unit == task.Tick) {
		return 0, fmt.Errorf("the %s is missing, or has a unit where the tasks have none or the reverse; correct it, or set \"unit\"", what)
	}
	low, high, err := r.grid.Quanta(t)
	if err == nil && low != high {
		err = fmt.Errorf("the %s %s is too fine to hold; round it", what, t)
	}
	return low, err
}

// convert checks that the tasks can have the scenario's jobs.
func (r *Run) convert(script *mcsched.Scenario) (*model.Scenario, error) {
	s := &model.Scenario{Scale: 1}
	for k, job := range script.Jobs {
		burst, err := r.burst(job)
		if err != nil {
			return nil, fmt.Errorf("job %d of the scenario: %w", k+1, err)
		}
		s.Bursts = append(s.Bursts, burst)
	}
	slices.SortStableFunc(s.Bursts, func(a, b model.Burst) int { return cmp.Compare(a.Release, b.Release) })
	earliest := make([]model.Time, len(r.tasks))
	for _, b := range s.Bursts {
		if b.Release < earliest[b.Task] {
			return nil, fmt.Errorf("the scenario releases %q at %s, less than a period after its last job; release it at %s or later",
				r.names[b.Task], r.grid.Time(b.Release), r.grid.Time(earliest[b.Task]))
		}
		earliest[b.Task] = b.Release + b.Count*r.tasks[b.Task].Period
	}
	for _, name := range slices.Concat(script.TieOrder, r.names) {
		i, err := r.index(name)
		if err != nil {
			return nil, fmt.Errorf("tie_order: %w", err)
		}
		if !slices.Contains(s.TieOrder, i) {
			s.TieOrder = append(s.TieOrder, i)
		}
	}
	for k, tie := range script.Ties {
		i, unknown := r.index(tie.Task)
		at, err := r.quanta("time", tie.At.Time)
		if err = cmp.Or(unknown, err); err != nil {
			return nil, fmt.Errorf("tie %d of the scenario: %w", k+1, err)
		}
		s.Ties = append(s.Ties, model.Tie{At: at, Task: i})
	}
	slices.SortStableFunc(s.Ties, func(a, b model.Tie) int { return cmp.Compare(a.At, b.At) })
	return s, nil
}

func (r *Run) burst(job mcsched.ScenarioJob) (b model.Burst, err error) {
	var errs [3]error
	b.Task, errs[0] = r.index(job.Task)
	b.Release, errs[1] = r.quanta("release", job.Release.Time)
	b.Execution, errs[2] = r.quanta("execution", job.Execution.Time)
	if err := cmp.Or(errs[:]...); err != nil {
		return b, err
	}
	t := &r.tasks[b.Task]
	if b.Execution == 0 || b.Execution > t.BudgetHI {
		return b, fmt.Errorf("an execution of %s is outside the model; use more than zero and at most %s", job.Execution, r.grid.Time(t.BudgetHI))
	}
	if b.Count = model.Time(cmp.Or(job.Count, 1)); b.Count < 0 || b.Count > model.MaxHorizon/t.Period {
		return b, fmt.Errorf("a count of %d is out of range; use a smaller positive one", b.Count)
	}
	return b, nil
}
