package certificate

import (
	"errors"
	"slices"
)

// maxWork limits the terms that one certificate may ask for, so that every check ends.
const maxWork = 20_000_000_000

var errTooLong = errors.New("the evidence is too long to check")

// Check returns nil only if the evidence proves the claim.
func (c *Certificate) Check() error {
	return Guard(c.check)
}

func (c *Certificate) check() {
	require(c.FormatVersion >= c.VersionOfKeys(), "it has keys of a later version")
	w := c.Workload()
	e := &c.Evidence
	require(e.work(w.Terms()) <= maxWork, "%w", errTooLong)

	switch e.Method {
	case MethodEDF:
		// Plain EDF on the virtual deadlines at the largest budgets is sufficient.
		replay(w.AtLargest(), "largest", e.Largest)

	case MethodWindow:
		// The three premises of the theorem in docs/window.md: Proposition 1 holds, base ≤ t for
		// all t, and there is no violation.
		replay(w.InLO(), "lo_mode", e.LO)
		replay(w.InHI(), "hi_mode", e.HI)
		e.replaySwitch(w.FirstBox(c.TimeModel == continuousTime, e.BusyPeriod), "switch", e.Switch)

	case MethodGeneralEDF:
		w.requireInterruptsOnTime(e.InterruptBusyPeriod)
		replay(w.PlainEDF(), "largest", e.Largest)

	case MethodGeneral:
		// The theorem in docs/general.md: both premises hold, and there is no violation.
		// With more levels, that goes for the switch to each mode.
		w.requireInterruptsOnTime(e.InterruptBusyPeriod)
		replay(w.FirstPremise(e.BusyPeriod), "lo_mode", e.LO)
		e.replayModes(c.Transitions(w))

	default:
		refuse("the method is unknown")
	}
}

// NeedsNoSwitch reports whether a certificate that [Certificate.Check] has confirmed also proves plain
// EDF on the real deadlines, with every job at its largest budget. A proof for plain EDF does if
// it tightens no deadline: it counts all that a kernel without a switch would run, and more.
func (c *Certificate) NeedsNoSwitch() bool {
	if method := c.Evidence.Method; method != MethodEDF && method != MethodGeneralEDF {
		return false
	}
	return !slices.ContainsFunc(c.Workload().Rows, func(r Row) bool { return r.gap() > 0 })
}

// lists returns every list of steps.
func (e *Evidence) lists() [][]Step {
	lists := [][]Step{e.Largest, e.LO, e.HI, e.Switch}
	for _, s := range e.Slacks {
		lists = append(lists, s.HI, s.Switch)
	}
	return lists
}

// work bounds the numbers in every step, and returns the work that all of them ask for.
// One application of a rule is a sum of so many terms.
func (e *Evidence) work(terms int) int64 {
	work := mul(int64(len(e.Slacks)), int64(terms)) // Each has a first box.
	for _, steps := range e.lists() {
		for _, step := range steps {
			inRange := step.Times >= 0 && step.At >= 0 && -limit <= step.To && step.To <= limit
			require(inRange, "a step has a number out of range")
			work = add(work, mul(step.applications(), int64(terms)))
		}
	}
	return work
}

// applications is how often the step applies its rule: once, if Times is absent.
func (s Step) applications() int64 { return max(1, s.Times) }

// replaySwitch shows that the first box holds no violation.
//
// Every violation is in some open box. That is so at the start, and neither a step nor tidying
// loses one. So when no box is left, there is none. The name is that of the list of steps.
func (e *Evidence) replaySwitch(first Box, name string, steps []Step) {
	var open stack
	open.push(first)
	open.tidy()

	for k, step := range steps {
		number := k + 1
		if len(open) == 0 {
			refuse("step %d of %s has nothing left to clear", number, name)
		}
		if e.BusyPeriod == 0 && e.NeedsBusyPeriod(step.Rule) {
			refuse("step %d of %s needs a busy period", number, name) // FirstBox says why.
		}

		parts, ok := open.pop().Apply(step)
		if !ok {
			refuse("step %d of %s does not follow", number, name)
		}
		open.push(parts...)
		open.tidy()
	}
	require(len(open) == 0, "the steps of %s end before everything is cleared", name)
}

// NeedsBusyPeriod reports whether a rule may be used only with a busy period.
func (e *Evidence) NeedsBusyPeriod(rule string) bool {
	if e.Method == MethodGeneral {
		return rule == RuleTotal || rule == RuleMost
	}
	return rule != RuleAfter
}

// stack is the boxes still to clear. The last is on top, and the next step is about it.
type stack []Box

func (s *stack) push(boxes ...Box) { *s = append(*s, boxes...) }

func (s *stack) top() *Box { return &(*s)[len(*s)-1] }

func (s *stack) pop() Box {
	top := *s.top()
	*s = (*s)[:len(*s)-1]
	return top
}

// tidy tidies the top box, and drops it if it is empty, until one is not.
func (s *stack) tidy() {
	for len(*s) > 0 {
		if s.top().Tidy() {
			return
		}
		s.pop()
	}
}
