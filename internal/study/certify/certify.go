// Package certify writes certificates. It finds the steps with the checker's own
// rules, so what it writes is what the checker accepts.
package certify

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"mcsched"
	"mcsched/internal/certificate"
	"mcsched/internal/engine/grid"
	"mcsched/internal/work"
	"mcsched/task"
)

const budget = 4_000_000_000

// Make returns the certificate for a set and its schedulable result.
func Make(ctx context.Context, set task.Set, options mcsched.Options, result mcsched.Result) (*certificate.Certificate, error) {
	if result.Verdict != mcsched.Schedulable || !result.Tasks[0].VirtualDeadline.Given() {
		return nil, errors.New("a certificate is for virtual deadlines that were proved; use the default algorithm")
	}
	overheads, _ := grid.Overheads(options.Overheads).Adopted(set) // The analysis has accepted them.
	g, err := grid.New(result.Apply(set), grid.Options{Discrete: options.Time == mcsched.Discrete, Tick: result.Tick.Time, Overheads: overheads})
	if err != nil {
		return nil, err
	}
	number := func(t task.Time) certificate.Number { return ToNumber(t, result.Unit) }
	c := &certificate.Certificate{
		FormatVersion: certificate.FormatVersion, Name: set.Name, TimeModel: string(result.TimeModel), Unit: result.Unit,
		Tick: number(result.Tick.Time), Assumptions: result.Assumptions, Tasks: Tasks(set, result.Unit),
		Overheads: certificate.Overheads{
			ContextSwitch: number(overheads.ContextSwitch), Release: number(overheads.Release), TimerLatency: number(overheads.TimerLatency),
			ModeSwitch: number(overheads.ModeSwitch), NonPreemptive: number(overheads.NonPreemptive),
		},
		Evidence: certificate.Evidence{Quantum: number(g.Time(1)), Method: "edf"},
	}
	for i, t := range result.Tasks {
		c.Tasks[i].Virtual = number(t.VirtualDeadline.Time)
	}
	p := &prover{meter: work.NewMeter(ctx)}
	stopped := p.meter.Within(budget*int64(max(1, options.Effort)), func() { err = certificate.Guard(func() { p.prove(c, g) }) })
	if stopped != "" {
		return nil, fmt.Errorf("no certificate could be made: %s", stopped)
	}
	if err = errors.Join(err, c.Check()); err != nil {
		return nil, fmt.Errorf("no certificate could be made, since the busy-window test does not cover this verdict (%.100v); use the default algorithm", err)
	}
	return c, nil
}

// ToNumber returns a time as a bare number of a unit.
func ToNumber(t task.Time, unit task.Unit) certificate.Number {
	return certificate.Number{Time: t.Shift(-unit.Exponent()).In(task.Tick)}
}

// Tasks returns a set's tasks as a certificate states them.
func Tasks(set task.Set, unit task.Unit) (tasks []certificate.Task) {
	for i, t := range set.Tasks {
		if t.Criticality == task.LO {
			t.BudgetHI = t.BudgetLO
		}
		tasks = append(tasks, certificate.Task{
			Name: set.TaskName(i), Criticality: t.Criticality.String(), Period: ToNumber(t.Period, unit), Deadline: ToNumber(t.Deadline.Or(t.Period), unit),
			BudgetLO: ToNumber(t.BudgetLO, unit), BudgetHI: ToNumber(t.BudgetHI, unit), Virtual: ToNumber(t.VirtualDeadline, unit),
		})
	}
	return tasks
}

// Encode writes a certificate with a line for each task and each step.
func Encode(c *certificate.Certificate) ([]byte, error) {
	data, err := json.Marshal(c, jsontext.AllowInvalidUTF8(true))
	for _, start := range []string{`{"name":`, `{"rule":`} { // Inside a string, the quotes would be escaped.
		data = bytes.ReplaceAll(data, []byte(start), []byte("\n  "+start))
	}
	for _, key := range []string{"tasks", "overheads", "assumptions", "evidence", "largest", "lo_mode", "hi_mode", "busy_period", "switch"} {
		data = bytes.ReplaceAll(data, []byte(`,"`+key+`":`), []byte(",\n\""+key+`":`))
	}
	return append(data, '\n'), err
}

// Matches returns nil if the certificate is about the set, and about any virtual deadlines that it gives.
func Matches(c *certificate.Certificate, set task.Set) error {
	if len(c.Tasks) != len(set.Tasks) || (c.Unit == task.Tick) != (set.Unit() == task.Tick) {
		return errors.New("they have different numbers of tasks, or only one has a unit")
	}
	stated, givesVirtuals := map[string]certificate.Task{}, false
	for _, t := range c.Tasks {
		stated[t.Name] = t
	}
	tasks := Tasks(set, c.Unit)
	for _, t := range tasks {
		givesVirtuals = givesVirtuals || t.Virtual.Given()
	}
	for _, t := range tasks {
		cutToPeriod := t.Criticality == "LO" && t.Deadline.Compare(t.Period.Time) > 0 && stated[t.Name].Virtual == t.Period
		if !givesVirtuals || cutToPeriod && !t.Virtual.Given() {
			t.Virtual = stated[t.Name].Virtual
		}
		t.Virtual.Time = t.Virtual.Or(t.Deadline.Time)
		if t != stated[t.Name] {
			return fmt.Errorf("task %.60q is missing from the certificate, or has another level, time or virtual deadline there", t.Name)
		}
	}
	return nil
}
