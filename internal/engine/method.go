package engine

import (
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Method is an algorithm, which chooses virtual deadlines or priorities, or a
// test, which judges given ones. Its fields say all that other code may ask of it.
type Method struct {
	Name    string
	Summary string
	// Run is pure, and spends its work on the meter. It is given only problems that it covers.
	Run func(*work.Meter, model.Problem) model.Outcome
	// Responses is set for fixed priorities. It bounds each task's under those of the problem, however late.
	Responses func(*work.Meter, model.Problem) []model.Response
	// Covers lists the features that the method is proved for. The engine refuses all others.
	Covers model.Features

	// Scheduler is what a pass assumes at run time; nil means [VirtualDeadlines].
	Scheduler *Scheduler
	Evidence  Evidence
	Pace      Pace
	// Parts are the methods that it is made of, if it only combines others.
	Parts []*Method
	// Strongest marks the best for its scheduler, which is suggested when another method fails.
	Strongest bool
	// TriesPlainEDF marks those that accept all that plain EDF does, even with the values as written.
	TriesPlainEDF bool

	// JudgesPriorities marks a test of fixed priorities. It takes the set's own, unless others are given.
	JudgesPriorities bool
	// These mark the methods that use a further field of [model.Problem].
	UsesEstimates, UsesAsPrinted, UsesStep bool

	table *Table
}

// Evidence is what a method's acceptance rests on.
type Evidence uint8

const (
	// Theorem is a written proof.
	Theorem Evidence = iota
	// Exploration of every behaviour is a proof in discrete time only.
	Exploration
	// Simulation proves nothing.
	Simulation
)

// Pace says how much work a method needs.
type Pace uint8

const (
	// Quick methods end within the standard allowance.
	Quick Pace = iota
	// Patient methods get a larger one, and set their own limits within it.
	Patient
	// Exhaustive methods get the larger one too, and are too slow for any but small sets.
	Exhaustive
)

// Needs returns the scheduler that a pass of the method assumes.
func (m *Method) Needs() *Scheduler {
	if m.Scheduler == nil {
		return VirtualDeadlines
	}
	return m.Scheduler
}

// Proves reports whether what the method accepts is proved, in the given time model.
func (m *Method) Proves(continuous bool) bool {
	return m.Evidence == Theorem || m.Evidence == Exploration && !continuous
}

// Table lists the algorithms, or the tests.
type Table struct {
	Methods []*Method

	noun   string // for one of its methods
	option string // that chooses one
	// judges says that its methods judge the set's own virtual deadlines.
	judges bool
}

// Add appends methods to the table.
func (t *Table) Add(methods ...*Method) *Table {
	for _, method := range methods {
		method.table = t
	}
	t.Methods = append(t.Methods, methods...)
	return t
}

// Where returns the methods that meet a condition.
func (t *Table) Where(keep func(*Method) bool) []*Method {
	return slices.DeleteFunc(slices.Clone(t.Methods), func(m *Method) bool { return !keep(m) })
}

// Find returns the named method, or the first for "".
func (t *Table) Find(name string) (*Method, error) {
	for _, method := range t.Methods {
		if method.Name == name || name == "" {
			return method, nil
		}
	}
	return nil, fmt.Errorf("%s %q is unknown; use one of %s", t.noun, name, strings.Join(Names(t.Methods), ", "))
}

// Choose is Find, except that for "" it prefers the first method that uses all that is requested.
func (t *Table) Choose(name string, request Request) (*Method, error) {
	if name != "" {
		return t.Find(name)
	}
	wishes := []struct {
		made    bool
		granted func(*Method) bool
	}{
		{request.OwnPriorities && request.Priorities == nil, func(m *Method) bool { return m.JudgesPriorities }},
		{request.HasPriorities(), func(m *Method) bool { return m.Covers.Has(model.GivenPriorities) }},
		{request.AsPrinted, func(m *Method) bool { return m.UsesAsPrinted }},
		{request.Step.Given(), func(m *Method) bool { return m.UsesStep }},
	}
	for _, wish := range wishes {
		if at := slices.IndexFunc(t.Methods, wish.granted); wish.made && at >= 0 {
			return t.Methods[at], nil
		}
	}
	return t.Find("")
}

// Names returns the methods' names.
func Names(methods []*Method) []string {
	names := make([]string, len(methods))
	for i, method := range methods {
		names[i] = method.Name
	}
	return names
}
