package cli

import (
	"context"
	"encoding"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/format/taskfile"
	"mcsched/task"
)

// textFlag adapts a value that reads and writes itself as text.
type textFlag struct {
	value interface {
		encoding.TextUnmarshaler
		fmt.Stringer
	}
	kind string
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
	_ = command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)) // The flag exists.
}

func describe(methods engine.Table) string {
	var list strings.Builder
	for _, method := range methods {
		fmt.Fprintf(&list, "\n  %-22s %s", method.Name, method.Summary)
	}
	return list.String()
}

// inputFlags settle what a task file leaves open.
type inputFlags struct {
	options  taskfile.Options
	mappings []string
}

func (f *inputFlags) add(command *cobra.Command) {
	flags, o := command.Flags(), &f.options
	choiceFlag(command, &o.Format, "format", "input format, if the name does not show it: "+strings.Join(taskfile.Formats, ", "), taskfile.Formats...)
	flags.Var(textFlag{&o.Unit, "unit"}, "unit", "unit of bare numbers: ns, us, ms or s")
	choiceFlag(command, &o.Decimal, "decimal", "the decimal mark: point or comma", "point", "comma")
	flags.StringArrayVar(&f.mappings, "map", nil, "read a column as a key: `KEY=COLUMN`, such as period=Cycle")
	flags.StringArrayVar(&o.Ignore, "ignore-column", nil, "waive the `COLUMN` or key with this header")
	flags.StringSliceVar(&o.HILevels, "hi-levels", nil, "the criticality `LEVELS` that are HI, such as A,B")
	flags.StringVar(&o.HIFactor, "hi-factor", "", "give a HI task with one budget `FACTOR` times it as its HI budget")
	flags.StringVar(&o.Sheet, "sheet", "", "read the workbook's sheet `NAME`")
	flags.StringVar(&o.Processor, "processor", "", "keep only the tasks of the processor `NAME`")
}

// open opens a task file, or standard input for "-".
func (f *inputFlags) open(a *app, name string) (io.ReadCloser, taskfile.Options, error) {
	options := f.options
	options.Name, options.Columns = name, map[string]string{}
	for _, mapping := range f.mappings {
		key, header, ok := strings.Cut(mapping, "=")
		if !ok {
			return nil, options, fmt.Errorf("--map %q must be KEY=COLUMN, such as period=Cycle", mapping)
		}
		options.Columns[key] = header
	}
	reader, err := a.open(name)
	return reader, options, err
}

func (a *app) open(name string) (io.ReadCloser, error) {
	if name == "-" {
		return io.NopCloser(a.stdin), nil
	}
	file, err := os.Open(name)
	if inner := (*fs.PathError)(nil); errors.As(err, &inner) {
		return nil, fmt.Errorf("cannot read %s: %w; check the path", name, inner.Err)
	}
	return file, err
}

// analysisFlags are what every command that reaches a verdict takes.
type analysisFlags struct {
	inputFlags
	analysis mcsched.Options
	timeout  time.Duration
}

func (f *analysisFlags) add(command *cobra.Command) {
	flags, o := command.Flags(), &f.analysis
	choiceFlag(command, (*string)(&o.Time), "time", "time model: continuous (the default) or discrete", "continuous", "discrete")
	timeFlag(command, &o.Tick, "tick", "tightened deadlines are multiples of it (default: the finest decimal place, at most 1us)")
	flags.IntVar(&o.Effort, "effort", 1, "multiply every work budget")
	flags.IntVar(&o.MaxStates, "max-states", 0, "limit an exact exploration (default 10 million, about 1 GB)")
	flags.DurationVar(&f.timeout, "timeout", 0, "give up on a set after this long; results may then differ between runs")
	usages := [...]string{
		"overhead: one change of the running job", "overhead: the interrupt that releases a job", "overhead: how long a job can run past its budget",
		"overhead: the switch to HI mode", "overhead: the longest section that masks interrupts",
	}
	for k, value := range (*grid.Overheads)(&o.Overheads).Fields() {
		timeFlag(command, value, grid.OverheadFlags[k], usages[k])
	}
	f.inputFlags.add(command)
	flags.SortFlags = false
}

// limit applies --timeout to one set.
func (f *analysisFlags) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if f.timeout > 0 {
		return context.WithTimeout(ctx, f.timeout)
	}
	return ctx, func() {}
}
