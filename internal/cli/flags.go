package cli

import (
	"context"
	"encoding"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// maxJobs is more cores than any machine has; a larger --jobs is a slip.
const maxJobs = 1024

// textValue reads and writes itself as text.
type textValue interface {
	encoding.TextUnmarshaler
	fmt.Stringer
}

// textFlag adapts a textValue. Its kind is what the help calls the value.
type textFlag struct {
	value textValue
	kind  string
}

func (f textFlag) Set(text string) error { return f.value.UnmarshalText([]byte(text)) }
func (f textFlag) String() string        { return f.value.String() }
func (f textFlag) Type() string          { return f.kind }

func timeFlag(command *cobra.Command, value *task.Time, name, usage string) {
	command.Flags().Var(textFlag{value, "time"}, name, usage)
}

// choiceFlag adds a flag that completes to the given values.
func choiceFlag(command *cobra.Command, value *string, name, usage string, choices ...string) {
	command.Flags().StringVar(value, name, "", usage)
	complete := cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
	_ = command.RegisterFlagCompletionFunc(name, complete) // The flag exists.
}

func asPrintedFlag(command *cobra.Command, options *mcsched.Options) {
	command.Flags().BoolVar(&options.AsPrinted, "as-printed", false,
		"leave out the repair of Theorems 1 and 2, for study")
}

func responsesFlag(command *cobra.Command, options *mcsched.Options) {
	command.Flags().BoolVar(&options.Responses, "responses", false,
		"list each task's worst response and slack, whatever the verdict")
}

func prioritiesFlag(command *cobra.Command, options *mcsched.Options) {
	command.Flags().StringSliceVar(&options.Priorities, "priorities", nil,
		"use the AMC scheduler, with every task's name in `ORDER`, highest priority first")
	command.Flags().BoolVar(&options.OwnPriorities, "own-priorities", false,
		"use the AMC scheduler, with the priorities that the file gives")
	command.PreRunE = func(*cobra.Command, []string) error {
		if options.OwnPriorities && options.Priorities != nil {
			return errors.New("--priorities and --own-priorities each give an order; leave one out")
		}
		return nil
	}
}

func certificateFlag(command *cobra.Command, o *output) {
	outputFlag(command, o, "certificate", "", "if the set is schedulable, write a proof for verify to `FILE`")
}

// describe lists a table's methods for the help.
func describe(table *engine.Table) string {
	var list strings.Builder
	for _, method := range table.Methods {
		list.WriteString(helpEntry(method.Name, method.Summary))
	}
	return list.String()
}

// helpEntry is one line of a list of choices in the help.
func helpEntry(name, summary string) string {
	return fmt.Sprintf("\n  %-22s %s", name, summary)
}

// analysisFlags are what every command that reaches a verdict takes.
type analysisFlags struct {
	inputFlags
	analysis mcsched.Options
	timeout  time.Duration
}

func (f *analysisFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.SortFlags = false
	o := &f.analysis
	choiceFlag(command, (*string)(&o.Time), "time", "time model: continuous (the default) or discrete",
		string(mcsched.Continuous), string(mcsched.Discrete))
	timeFlag(command, &o.Tick, "tick",
		"tightened deadlines are multiples of it (default: the finest decimal place, at most 1us)")
	flags.IntVar(&o.Effort, "effort", 1, "multiply every work budget")
	flags.IntVar(&o.MaxStates, "max-states", 0, "limit an exact exploration (default 10 million, about 1 GB)")
	flags.DurationVar(&f.timeout, "timeout", 0,
		"stop work on a set after this long, and give what is known, marked as partial")
	overheadFlags(command, &o.Overheads)
	f.inputFlags.add(command)
}

func overheadFlags(command *cobra.Command, o *mcsched.Overheads) {
	timeFlag(command, &o.ContextSwitch, "context-switch", "overhead: one change of the running job")
	timeFlag(command, &o.Release, "release-cost", "overhead: the interrupt that releases a job")
	timeFlag(command, &o.TimerLatency, "timer-latency", "overhead: how long a job can run past its budget")
	timeFlag(command, &o.ModeSwitch, "mode-switch", "overhead: one switch to a higher mode")
	timeFlag(command, &o.NonPreemptive, "non-preemptive", "overhead: the longest section that masks interrupts")
}

// begin starts the work on one set, as a step of that name, and applies --timeout to it.
func (f *analysisFlags) begin(ctx context.Context, name string) (_ context.Context, end func()) {
	ctx, endStep := progress.Begin(ctx, name, 0)
	if f.timeout <= 0 {
		return ctx, endStep
	}
	ctx, cancel := context.WithTimeout(ctx, f.timeout)
	return ctx, func() {
		cancel()
		endStep()
	}
}

// verdictFlags are for the commands that take one set or a batch.
type verdictFlags struct {
	analysisFlags
	json bool
	jobs int
}

func (f *verdictFlags) add(command *cobra.Command) {
	command.Flags().BoolVar(&f.json, "json", false, "print one line of JSON for each set")
	command.Flags().IntVar(&f.jobs, "jobs", 0, "cores to use for a batch (default: all)")
	f.analysisFlags.add(command)
}

func checkJobs(jobs int) error {
	if jobs < 0 || jobs > maxJobs {
		return fmt.Errorf("--jobs %d is out of range; use 1 to %d", jobs, maxJobs)
	}
	return nil
}
