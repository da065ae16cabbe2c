package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"mcsched/internal/format/taskfile"
	"mcsched/task"
)

// inputFlags settle what a task file leaves open.
type inputFlags struct {
	reading  task.ReadOptions
	mappings []string
}

func (f *inputFlags) add(command *cobra.Command) {
	flags := command.Flags()
	o := &f.reading
	choiceFlag(command, &o.Format, "format",
		"input format, if the name does not show it: "+strings.Join(taskfile.Formats, ", "), taskfile.Formats...)
	flags.Var(textFlag{&o.Unit, "unit"}, "unit", "unit of bare numbers: ns, us, ms or s")
	choiceFlag(command, &o.Decimal, "decimal", "the decimal mark: point or comma", "point", "comma")
	flags.StringArrayVar(&f.mappings, "map", nil, "read a column as a key: `KEY=COLUMN`, such as period=Cycle")
	flags.StringArrayVar(&o.Ignore, "ignore-column", nil, "waive the `COLUMN` or key with this header")
	flags.StringSliceVar(&o.Levels, "levels", nil, "the criticality `LEVELS`, lowest first, such as QM,A,B")
	flags.StringSliceVar(&o.Keep, "keep", nil, "keep the full service of the tasks `NAMES`, or all, after a switch")
	flags.StringSliceVar(&o.HILevels, "hi-levels", nil,
		"cut the levels in two: the `LEVELS` that are HI, such as C,D of ASIL")
	flags.StringVar(&o.HIFactor, "hi-factor", "", "give a HI task with one budget `FACTOR` times it as its HI budget")
	flags.StringVar(&o.With.Name, "with", "", "add or override columns by task name, from the table in `FILE`")
	flags.StringVar(&o.Sheet, "sheet", "", "read the workbook's sheet `NAME`")
	flags.StringVar(&o.Processor, "processor", "", "keep only the tasks of the processor `NAME`")
	flags.StringVar(&o.CPUClock, "cpu-clock", "", "convert cycles at this `FREQUENCY`, such as 168MHz")
	timeFlag(command, &o.TickLength, "tick-length", "the length of one tick, for a file that counts them")
	choiceFlag(command, (*string)(&o.TopPriority), "top-priority",
		"which of the file's priorities runs first: smallest or largest", string(task.Smallest), string(task.Largest))
	flags.BoolVar(&o.Strict, "strict", false, "make any unused column or key an error")
}

// inputs returns the files that reading the named one opens, for the guard.
func (f *inputFlags) inputs(name string) []string {
	if side := f.reading.With.Name; side != "" {
		return []string{name, side}
	}
	return []string{name}
}

// readOptions returns the options for the named task file.
func (a *app) readOptions(f *inputFlags, name string) (task.ReadOptions, error) {
	options := f.reading
	options.Name = name
	options.Columns = map[string]string{}
	for _, mapping := range f.mappings {
		key, header, ok := strings.Cut(mapping, "=")
		if !ok {
			return options, fmt.Errorf("--map %q must be KEY=COLUMN, such as period=Cycle", mapping)
		}
		options.Columns[key] = header
	}
	var err error
	options.With.Data, err = a.readSideTable(options.With.Name, name)
	return options, err
}

// readSideTable returns nil if there is none. It stops just past the limit, which the reader then states.
func (a *app) readSideTable(name, taskFile string) ([]byte, error) {
	if name == "" {
		return nil, nil
	}
	if name == standardStream && taskFile == standardStream {
		return nil, errors.New("--with and the task file are both standard input; give one of them as a file")
	}
	reader, err := a.open(name)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	data, err := io.ReadAll(io.LimitReader(reader, taskfile.MaxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read the side table: %w; check the path after --with", err)
	}
	return data, nil
}

// open opens a file, or standard input for "-".
func (a *app) open(name string) (io.ReadCloser, error) {
	if name == "-" {
		return a.display.sparing(io.NopCloser(a.stdin), statStream(a.stdin)), nil
	}
	file, err := openInterruptibly(a.ctx, name)
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w; check the path", name, inner.Err)
	}
	if err != nil {
		return nil, err
	}
	return a.display.sparing(file, statPath(name)), nil
}

// readingStep names the time that a task file takes.
const readingStep = "reading the tasks"

// parseOne reads a task file that must hold one set.
func (a *app) parseOne(reader io.Reader, options task.ReadOptions) (*taskfile.File, error) {
	return unlessInterrupted(a.ctx, readingStep, func() (*taskfile.File, error) {
		return taskfile.ReadOne(reader, options)
	})
}

// openTaskFile gives the file, which the caller closes, and how the flags say to read it.
func (a *app) openTaskFile(flags *inputFlags, name string) (io.ReadCloser, task.ReadOptions, error) {
	options, err := a.readOptions(flags, name)
	if err != nil {
		return nil, options, err
	}
	reader, err := a.open(name)
	return reader, options, err
}

// readOne is parseOne for a named file.
func (a *app) readOne(flags *inputFlags, name string) (*taskfile.File, error) {
	reader, options, err := a.openTaskFile(flags, name)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	file, err := a.parseOne(reader, options)
	if err != nil {
		return nil, err
	}
	a.note("%s", file.Summary())
	return file, nil
}
