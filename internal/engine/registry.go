// Package engine maps names to algorithms and tests, and applies the rules that
// every verdict obeys.
package engine

import (
	"fmt"
	"strings"

	"mcsched/internal/analysis/collective"
	"mcsched/internal/analysis/edfvd"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/analysis/fixedprio"
	"mcsched/internal/analysis/ocbp"
	"mcsched/internal/analysis/window"
	"mcsched/internal/model"
	"mcsched/internal/truth/exhaustive"
	"mcsched/internal/work"
)

// Method is an algorithm, which chooses virtual deadlines, or a test, which
// judges given ones. Run is pure, and spends its work on the meter.
type Method struct {
	Name    string
	Summary string
	Run     func(*work.Meter, model.Problem) model.Outcome
	// Kernel is what a pass assumes of the scheduler; nil means [VirtualDeadlines].
	Kernel *Kernel
	// Overheads marks the methods that can analyse the kernel's overheads.
	Overheads bool
	// Estimates marks the methods that use [model.Problem.Estimates].
	Estimates bool
	// Printed marks the methods that [model.Problem.AsPrinted] changes.
	Printed bool
	// Steps marks the methods that [model.Problem.Step] changes.
	Steps bool
	// Slow marks the methods that get more work: they are exhaustive, or set their own limits.
	Slow bool
	// Explores marks the methods that rest on the explorer or on simulation, not on a theorem.
	Explores bool
}

// Table lists methods. The first is the default.
type Table []Method

// Algorithms is what analyze can run.
var Algorithms = Table{
	{Name: "auto", Summary: "look for overload, try plain EDF, then the window search", Run: auto, Overheads: true, Slow: true},
	{Name: "window", Summary: "a complete search on the busy-window test", Run: window.Search, Overheads: true, Slow: true},
	{Name: "ecdf", Summary: "Easwaran's Algorithm 1", Run: collective.ECDF, Printed: true, Steps: true},
	{Name: "greedy", Summary: "Ekberg and Yi's search", Run: ekbergyi.Greedy, Steps: true},
	{Name: "edf", Summary: "plain EDF with every task at its largest budget", Run: plainEDF, Overheads: true, Kernel: PlainEDF},
	{Name: "edf-vd", Summary: "one factor for every HI deadline", Run: edfvd.Analyze},
	{Name: "amc-max", Summary: "adaptive fixed priorities, at the worst switch", Run: fixedprio.AMCMax, Kernel: AMC},
	{Name: "amc-rtb", Summary: "adaptive fixed priorities, by the simpler bound", Run: fixedprio.AMCRtb, Kernel: AMC},
	{Name: "smc", Summary: "static priorities with enforced budgets", Run: fixedprio.SMC, Kernel: SMC},
	{Name: "vestal", Summary: "static priorities alone", Run: fixedprio.Vestal, Kernel: Static, Estimates: true},
	{Name: "plrs", Summary: "a priority for each job: the offline test of PLRS", Run: ocbp.PLRS, Kernel: JobPriorities},
	{Name: "exhaustive-test", Summary: "the paper's TEST: any deadlines that pass Theorem 2", Run: collective.Exhaustive, Printed: true, Slow: true},
	{Name: "exhaustive-simulation", Summary: "the paper's SIMULATION: periodic releases only, so no proof", Run: exhaustive.Simulation, Slow: true, Explores: true},
	{Name: "exhaustive-exact", Summary: "the best that any virtual deadlines can do", Run: exhaustive.Exact, Slow: true, Explores: true},
}

// Tests is what check can run.
var Tests = Table{
	{Name: "window", Summary: "the busy-window test, which is nearly exact", Run: window.Check, Overheads: true},
	{Name: "collective-improved", Summary: "Easwaran's Theorem 2", Run: collective.CheckImproved, Printed: true},
	{Name: "collective", Summary: "Easwaran's Theorem 1", Run: collective.Check, Printed: true},
	{Name: "ekberg-yi", Summary: "Ekberg and Yi's test, Proposition 2", Run: ekbergyi.Check},
	{Name: "exact", Summary: "explore every behaviour; a proof in discrete time only", Run: exact, Slow: true, Explores: true},
}

// Names returns the methods' names.
func (t Table) Names() []string {
	names := make([]string, len(t))
	for i := range t {
		names[i] = t[i].Name
	}
	return names
}

// Where returns the methods that meet a condition.
func (t Table) Where(keep func(Method) bool) (kept Table) {
	for _, method := range t {
		if keep(method) {
			kept = append(kept, method)
		}
	}
	return kept
}

// Find returns the named method, or the default for "".
func (t Table) Find(name string) (Method, error) {
	for _, method := range t {
		if method.Name == name || name == "" {
			return method, nil
		}
	}
	return Method{}, fmt.Errorf("%q is unknown; use one of %s", name, strings.Join(t.Names(), ", "))
}

// Exhaustive reports whether the method is too slow for any but small sets.
func (m Method) Exhaustive() bool { return strings.HasPrefix(m.Name, "exhaustive-") }
