package mcsched

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/engine/grid"
	"mcsched/internal/format/charset"
	"mcsched/internal/model"
	"mcsched/internal/study/simulate"
	"mcsched/task"
)

// maxScenarioBytes holds about a million listed jobs.
const maxScenarioBytes = 64 << 20

// Scenario is a list of jobs, with enough about ties to fix their schedule. [Simulate]
// replays it, and [ReadScenario] reads its JSON form.
type Scenario struct {
	FormatVersion int       `json:"format_version"`
	Unit          task.Unit `json:"unit"`
	// VirtualDeadlines are those that the scenario was found for, by task name.
	VirtualDeadlines map[string]Quantity `json:"virtual_deadlines,omitempty"`
	Jobs             []ScenarioJob       `json:"jobs"`
	// Priorities, highest first, say that the scheduler is AMC.
	Priorities []string `json:"priorities,omitempty"`
	// TieOrder names tasks in the order in which they win ties. The default is input order.
	TieOrder []string `json:"tie_order,omitempty"`
	// Ties override TieOrder.
	Ties []ScenarioTie `json:"ties,omitempty"`
}

// ScenarioJob is a job, or Count equal ones a period apart.
type ScenarioJob struct {
	Task      string   `json:"task"`
	Release   Quantity `json:"release"`
	Execution Quantity `json:"execution"`
	Count     int64    `json:"count,omitempty"`
}

// ScenarioTie says that a task wins every tie from an instant until the next such entry.
type ScenarioTie struct {
	At   Quantity `json:"at"`
	Task string   `json:"task"`
}

// ReadScenario reads a scenario in JSON, or a result that holds one. Its times come
// back in its unit, if it names one.
func ReadScenario(r io.Reader) (*Scenario, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxScenarioBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxScenarioBytes {
		return nil, errors.New("more than 64 MiB, which is the limit; give equal jobs a count")
	}
	if data, err = charset.ToUTF8(data); err != nil {
		return nil, err
	}
	if data, err = scenarioIn(data); err != nil {
		return nil, err
	}
	s, err := decodeScenario(data)
	switch {
	case err != nil:
		const example = `{"jobs":[{"task":"a","release":0,"execution":2}]}`
		return nil, fmt.Errorf("%w; a scenario is one object like %s", err, example)
	case s.FormatVersion < 0 || s.FormatVersion > FormatVersion:
		return nil, fmt.Errorf("format_version %d is not one that this release reads; use a newer mcsched",
			s.FormatVersion)
	case len(s.Jobs) == 0:
		return nil, errors.New(`no jobs; list some under "jobs"`)
	}
	s.giveUnit()
	return s, nil
}

// scenarioIn returns a result's scenario, or else the data as it is.
func scenarioIn(data []byte) ([]byte, error) {
	var result struct {
		Scenario json.RawMessage
		Verdict  string
	}
	if json.Unmarshal(data, &result) != nil || result.Verdict == "" {
		return data, nil
	}
	if result.Scenario == nil {
		return nil, fmt.Errorf("this result is %s and holds no scenario; give one that misses", result.Verdict)
	}
	return result.Scenario, nil
}

func decodeScenario(data []byte) (*Scenario, error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	s := new(Scenario)
	if err := decoder.Decode(s); err != nil {
		return nil, err
	}
	if decoder.More() {
		return nil, errors.New("more follows the scenario")
	}
	return s, nil
}

// giveUnit puts every bare time in the scenario's unit.
func (s *Scenario) giveUnit() {
	for i := range s.Jobs {
		s.Jobs[i].Release.giveUnit(s.Unit)
		s.Jobs[i].Execution.giveUnit(s.Unit)
	}
	for i := range s.Ties {
		s.Ties[i].At.giveUnit(s.Unit)
	}
	for name, virtual := range s.VirtualDeadlines {
		virtual.giveUnit(s.Unit)
		s.VirtualDeadlines[name] = virtual
	}
}

func (q *Quantity) giveUnit(unit task.Unit) {
	if q.Unit() == task.Tick {
		q.Time = q.Shift(unit.Exponent()).In(unit)
	}
}

// newScenario puts the scenario of a miss in the user's names and units.
func newScenario(g *grid.Grid, outcome model.Outcome) *Scenario {
	found := outcome.Scenario
	at := func(t model.Time) Quantity { return Quantity{g.Fraction(t, found.Scale)} }
	s := &Scenario{FormatVersion: FormatVersion, Unit: g.Unit}
	if found.Priorities != nil {
		s.Priorities = g.Ranked(found.Priorities)
	} else {
		s.VirtualDeadlines = map[string]Quantity{}
		for i, virtual := range outcome.Virtuals {
			s.VirtualDeadlines[g.Name(i)] = quantity(g, virtual)
		}
	}
	for _, burst := range found.Bursts {
		job := ScenarioJob{Task: g.Name(burst.Task), Release: at(burst.Release), Execution: at(burst.Execution)}
		if burst.Count > 1 {
			job.Count = int64(burst.Count)
		}
		s.Jobs = append(s.Jobs, job)
	}
	for _, i := range found.TieOrder {
		s.TieOrder = append(s.TieOrder, g.Name(i))
	}
	for _, tie := range found.Ties {
		s.Ties = append(s.Ties, ScenarioTie{At: at(tie.At), Task: g.Name(tie.Task)})
	}
	return s
}

// times returns those that a grid must hold to replay the scenario, which may be nil.
func (s *Scenario) times() []task.Time {
	if s == nil {
		return nil
	}
	var times []task.Time
	for _, job := range s.Jobs {
		times = append(times, job.Release.Time, job.Execution.Time)
	}
	for _, tie := range s.Ties {
		times = append(times, tie.At.Time)
	}
	return times
}

// chooseFor makes the scenario a run's jobs, if the tasks can have them.
func (s *Scenario) chooseFor(run *simulate.Run) error {
	script := run.NewScript()
	for k, job := range s.Jobs {
		if err := script.AddJobs(job.Task, job.Release.Time, job.Execution.Time, cmp.Or(job.Count, 1)); err != nil {
			return fmt.Errorf("job %d of the scenario: %w", k+1, err)
		}
	}
	if err := script.SetTieOrder(s.TieOrder); err != nil {
		return fmt.Errorf("tie_order: %w", err)
	}
	for k, tie := range s.Ties {
		if err := script.AddTie(tie.Task, tie.At.Time); err != nil {
			return fmt.Errorf("tie %d of the scenario: %w", k+1, err)
		}
	}
	return script.Choose()
}
