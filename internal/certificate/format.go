package certificate

import (
	"errors"
	"fmt"
	"strings"

	"github.com/go-json-experiment/json"

	"mcsched/task"
)

// The versions of the format. A certificate is written in the first that can hold it.
const (
	// FirstVersion charges overheads for a narrower kernel; see [Certificate.charges].
	FirstVersion = 1
	// SecondVersion adds today's kernel, and exports.
	SecondVersion = 2
	// GeneralVersion adds the real systems of docs/general.md.
	GeneralVersion = 3
	// ModesVersion adds degraded service and more levels. It is the newest for one processor.
	ModesVersion = 4
	// ProcessorsVersion is that of a [System].
	ProcessorsVersion = 5
)

// The values of [Evidence.Method].
const (
	MethodEDF    = "edf"    // plain EDF at the largest budgets
	MethodWindow = "window" // the busy-window test

	MethodGeneralEDF = "general-edf" // the shortcuts of docs/general.md that need no switch
	MethodGeneral    = "general"     // its theorem
)

// The values of [Step.Rule]. The format calls the threshold "level".
const (
	RuleDemand = "demand" // lowers the length to check in one mode

	RuleAfter     = "after" // lowers the switch, by condition (3)
	RuleThreshold = "level" // lowers the threshold, by condition (3)
	RuleTotal     = "total" // lowers the window's start, by condition (2)
	RuleMost      = "most"  // lowers the window, by condition (1)

	RuleSplitSwitch    = "split-switch"
	RuleSplitThreshold = "split-level"
	RuleSplitStart     = "split-start"
	RuleGainer         = "gainer" // a row is a gainer, or it is not

	RuleState = "state" // a reduced row is short, full or a gainer
	RuleRest  = "rest"  // lowers the threshold, by condition (4)
	RuleSlack = "slack" // the mode below has so much to spare
)

// The values of [Certificate.TimeModel].
const (
	discreteTime   = "discrete"
	continuousTime = "continuous"
)

// The values of [Task.Criticality].
const (
	criticalityLO = "LO"
	criticalityHI = "HI"
)

// Certificate claims that EDF schedules the tasks with these virtual deadlines.
type Certificate struct {
	FormatVersion int       `json:"format_version"`
	Name          string    `json:"name,omitempty"`
	TimeModel     string    `json:"time_model"`
	Unit          task.Unit `json:"unit"`
	Tick          Number    `json:"tick"`
	Tasks         []Task    `json:"tasks"`
	Overheads     Overheads `json:"overheads,omitzero"`
	Export        *Export   `json:"export,omitzero"`
	LockingRule   string    `json:"locking_rule,omitempty"`
	GivenBlocking string    `json:"given_blocking,omitempty"`
	Assumptions   []string  `json:"assumptions,omitempty"`
	Evidence      Evidence  `json:"evidence"`
}

// Task is a task as written, with the virtual deadline that is proved.
// An interrupt has none, and may have no deadline either.
type Task struct {
	Name        string `json:"name"`
	Criticality string `json:"criticality"`
	Period      Number `json:"period"`
	Deadline    Number `json:"deadline,omitzero"`
	BudgetLO    Number `json:"wcet_lo"`
	BudgetHI    Number `json:"wcet_hi"`
	Virtual     Number `json:"virtual_deadline,omitzero"`

	Jitter        Number        `json:"jitter,omitzero"`
	Sections      []Section     `json:"sections,omitempty"`
	NonPreemptive NonPreemption `json:"non_preemptive,omitzero"`
	Blocking      Number        `json:"blocking,omitzero"`
	Interrupt     bool          `json:"interrupt,omitzero"`

	Middle         []MiddleMode `json:"middle_modes,omitempty"`
	DegradedBudget Number       `json:"wcet_degraded,omitzero"`
	DegradedPeriod Number       `json:"period_degraded,omitzero"`
}

// Overheads are zero where absent.
type Overheads struct {
	ContextSwitch Number `json:"context_switch,omitzero"`
	Release       Number `json:"release_cost,omitzero"`
	TimerLatency  Number `json:"timer_latency,omitzero"`
	ModeSwitch    Number `json:"mode_switch,omitzero"`
	NonPreemptive Number `json:"non_preemptive,omitzero"`
}

// Export says how a table in timer ticks was made from its source. The proof does not
// rest on it: it lets a reader tie the certificate to that source.
type Export struct {
	// ClockHertz is 0 if the source counts timer ticks itself.
	ClockHertz int64 `json:"clock_hz"`
	// TolerancePPM is how far the clock may be off, in parts per million.
	TolerancePPM int64 `json:"clock_tolerance_ppm,omitzero"`
	// Declared are the kernel's own overheads, in ticks. The certificate's are derived from them.
	Declared Overheads `json:"declared_overheads,omitzero"`
	// Slack was added to every budget.
	Slack Number `json:"slack,omitzero"`
	// Retuned says that the source's virtual deadlines were replaced.
	Retuned bool `json:"retuned,omitzero"`
}

// Evidence counts in quanta. It has Largest, or else the four after it.
type Evidence struct {
	Quantum    Number `json:"quantum"`
	Method     string `json:"method"`
	Largest    []Step `json:"largest,omitempty"`
	LO         []Step `json:"lo_mode,omitempty"`
	HI         []Step `json:"hi_mode,omitempty"`
	BusyPeriod int64  `json:"busy_period,omitzero"`
	Switch     []Step `json:"switch,omitempty"`
	// Tardiness has the Δ of each row, or is absent if all are 0.
	Tardiness []int64 `json:"tardiness,omitempty"`
	// InterruptBusyPeriod is needed if an interrupt has a deadline.
	InterruptBusyPeriod int64 `json:"interrupt_busy_period,omitzero"`
	// LaterBusyPeriods has L(m − 1) for the second switch, the third and so on, as far as they have a window.
	LaterBusyPeriods []int64 `json:"later_busy_periods,omitempty"`
	// Slacks are for each mode above 0 that is entered, but the highest. HI and Switch are for that one.
	Slacks []Slack `json:"slacks,omitempty"`
}

// Step applies a rule Times times, after which its variable is at most To.
// A split cuts its range after To, for "gainer" and "state" To is a row, and for "slack" it is the
// slack. Those apply once.
type Step struct {
	Rule  string `json:"rule"`
	Times int64  `json:"times,omitzero"`
	// At, if positive, is a length whose supply is enough: see [Workload.fit].
	At int64 `json:"at,omitzero"`
	To int64 `json:"to"`
}

// Number is an exact decimal in the certificate's unit.
type Number struct{ task.Time }

// MarshalJSON writes a bare number.
func (n Number) MarshalJSON() ([]byte, error) { return []byte(n.Number()), nil }

// UnmarshalJSON reads a bare number that is not negative.
func (n *Number) UnmarshalJSON(data []byte) error { return n.UnmarshalText(data) }

// Parse reads a certificate for one processor. Unknown and repeated keys are errors.
func Parse(data []byte) (*Certificate, error) {
	var c Certificate
	err := json.Unmarshal(data, &c, json.RejectUnknownMembers(true))

	// A later version may have keys that are unknown here. Its number is the better explanation.
	if c.FormatVersion > ModesVersion {
		return nil, unknownVersion(c.FormatVersion)
	}
	if err != nil {
		return &c, withFixedWording(err)
	}
	if c.FormatVersion < FirstVersion {
		return nil, unknownVersion(c.FormatVersion)
	}
	if c.FormatVersion == FirstVersion && c.Export != nil {
		return nil, errors.New(`format_version 1 has no key "export"`)
	}
	if needed := c.VersionOfKeys(); c.FormatVersion < needed {
		return nil, fmt.Errorf("format_version %d lacks some of these keys; they need version %d",
			c.FormatVersion, needed)
	}
	return &c, nil
}

// VersionOfKeys returns the first version that has the keys and methods of the tasks and the evidence.
func (c *Certificate) VersionOfKeys() int {
	switch {
	case c.HasModeKeys():
		return ModesVersion
	case c.hasGeneralKeys():
		return GeneralVersion
	}
	return FirstVersion
}

// IsForNarrowerKernel reports whether the certificate has an overhead that later versions charge otherwise.
func (c *Certificate) IsForNarrowerKernel() bool {
	o := c.Overheads
	return c.FormatVersion == FirstVersion && (o.TimerLatency.Positive() || o.NonPreemptive.Positive())
}

func unknownVersion(version int) error {
	if version == ProcessorsVersion {
		return fmt.Errorf("format_version %d is for several processors, not for one", version)
	}
	return fmt.Errorf("format_version %d is not one that this release reads", version)
}

// withFixedWording makes an error of the JSON library the same on every run.
// The library picks "cannot" or "unable to" at random.
func withFixedWording(err error) error {
	return errors.New(strings.ReplaceAll(err.Error(), "json: unable to ", "json: cannot "))
}
