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

	"mcsched/internal/certificate"
	"mcsched/internal/engine/grid"
	"mcsched/internal/work"
	"mcsched/task"
)

// allowance is four times a test's, since the checker's rules are slower than the analysis's.
const allowance = 4_000_000_000

// Make returns the certificate for a set with its virtual deadlines, prepared for
// engine.Checker. Times are stated in the given unit.
func Make(ctx context.Context, g *grid.Grid, unit task.Unit) (*certificate.Certificate, error) {
	c := claim(g, unit)
	p := &prover{meter: work.NewMeter(ctx)}
	var err error
	stopped := p.meter.Within(g.Problem.Allowance(allowance), func() {
		err = certificate.Guard(func() { p.prove(c, g) })
	})
	if stopped != "" {
		return nil, fmt.Errorf("no certificate could be made: %s", stopped)
	}
	if err := errors.Join(err, c.Check()); err != nil {
		return nil, fmt.Errorf("no certificate could be made, since the busy-window test does not cover "+
			"this verdict (%.100v); use the default algorithm", err)
	}
	return c, nil
}

// claim returns a certificate without its steps.
func claim(g *grid.Grid, unit task.Unit) *certificate.Certificate {
	number := func(t task.Time) certificate.Number { return toNumber(t, unit) }
	c := &certificate.Certificate{
		FormatVersion: certificate.FirstVersion,
		Name:          g.Set.Name,
		TimeModel:     "discrete",
		Unit:          unit,
		Tick:          number(g.Time(g.Problem.Tick)),
		Tasks:         statedTasks(g.Set, unit),
		Overheads:     toOverheads(g.Overheads, unit),
		Evidence:      certificate.Evidence{Quantum: number(g.Time(1)), Method: certificate.MethodEDF},
	}
	if g.Problem.Overheads.Any() { // Otherwise a checker of the first version can read it too.
		c.FormatVersion = certificate.FormatVersion
	}
	if g.Problem.Continuous {
		c.TimeModel = "continuous"
	}
	for i := range c.Tasks {
		t := &c.Tasks[i]
		t.Virtual.Time = t.Virtual.Or(t.Deadline.Time)
	}
	return c
}

// toNumber returns a time as a bare number of a unit.
func toNumber(t task.Time, unit task.Unit) certificate.Number {
	return certificate.Number{Time: t.Shift(-unit.Exponent()).In(task.Tick)}
}

// fromNumber undoes toNumber.
func fromNumber(n certificate.Number, unit task.Unit) task.Time {
	return n.Shift(unit.Exponent()).In(unit)
}

func toOverheads(o task.Overheads, unit task.Unit) certificate.Overheads {
	return certificate.Overheads{
		ContextSwitch: toNumber(o.ContextSwitch, unit),
		Release:       toNumber(o.Release, unit),
		TimerLatency:  toNumber(o.TimerLatency, unit),
		ModeSwitch:    toNumber(o.ModeSwitch, unit),
		NonPreemptive: toNumber(o.NonPreemptive, unit),
	}
}

func fromOverheads(o certificate.Overheads, unit task.Unit) task.Overheads {
	return task.Overheads{
		ContextSwitch: fromNumber(o.ContextSwitch, unit),
		Release:       fromNumber(o.Release, unit),
		TimerLatency:  fromNumber(o.TimerLatency, unit),
		ModeSwitch:    fromNumber(o.ModeSwitch, unit),
		NonPreemptive: fromNumber(o.NonPreemptive, unit),
	}
}

// statedTasks returns a set's tasks as a certificate states them. An absent virtual deadline stays so.
func statedTasks(set task.Set, unit task.Unit) []certificate.Task {
	tasks := make([]certificate.Task, len(set.Tasks))
	for i, t := range set.Tasks {
		if t.Criticality == task.LO {
			t.BudgetHI = t.BudgetLO
		}
		tasks[i] = certificate.Task{
			Name:        set.TaskName(i),
			Criticality: t.Criticality.String(),
			Period:      toNumber(t.Period, unit),
			Deadline:    toNumber(t.Deadline.Or(t.Period), unit),
			BudgetLO:    toNumber(t.BudgetLO, unit),
			BudgetHI:    toNumber(t.BudgetHI, unit),
			Virtual:     toNumber(t.VirtualDeadline, unit),
		}
	}
	return tasks
}

// keysOnNewLines start a line in a certificate's file.
var keysOnNewLines = []string{
	"tasks", "overheads", "export", "assumptions", "evidence",
	"largest", "lo_mode", "hi_mode", "busy_period", "switch",
}

// Encode writes a certificate with a line for each task and each step.
func Encode(c *certificate.Certificate) ([]byte, error) {
	data, err := json.Marshal(c, jsontext.AllowInvalidUTF8(true))
	if err != nil {
		return nil, err
	}
	// None of these patterns can stand inside a string, where its quotes would be escaped.
	for _, start := range []string{`{"name":`, `{"rule":`} {
		data = bytes.ReplaceAll(data, []byte(start), []byte("\n  "+start))
	}
	for _, key := range keysOnNewLines {
		member := `"` + key + `":`
		data = bytes.ReplaceAll(data, []byte(","+member), []byte(",\n"+member))
	}
	return append(data, '\n'), nil
}
