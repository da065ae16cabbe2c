package cli

import (
	"cmp"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/format/taskfile"
	"mcsched/report"
)

type diffFlags struct {
	analysisFlags
	json bool
	// oldSide is the side table of OLD, if that has its own.
	oldSide string
}

func (a *app) diff() *cobra.Command {
	var f diffFlags
	command := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Show what changed in a table, and in its verdict, margins and slack",
		Long: "Show what changed from one task set to another: the tasks and their values, the verdict, the\n" +
			"margins and each task's slack. Formats, units and the order of rows may differ, and one file may\n" +
			"be - for standard input. A file's virtual deadlines are judged if it has any, and otherwise\n" +
			"searched for. The text is also Markdown. The exit status follows NEW's verdict, and --min-margin.",
		Example: "  git show HEAD:tasks.csv | mcsched diff - tasks.csv\n" +
			"  mcsched diff old.xlsx new.csv --min-margin 1.1",
		Args: func(command *cobra.Command, arguments []string) error {
			if len(arguments) != 2 {
				return errors.New("expected two arguments; usage: " + command.UseLine())
			}
			return nil
		},
		RunE: func(_ *cobra.Command, arguments []string) error { return a.diffSets(&f, arguments[0], arguments[1]) },
	}
	minMarginFlag(command, &f.analysis)
	command.Flags().BoolVar(&f.json, "json", false, "print one line of JSON")
	command.Flags().IntVar(&f.analysis.Workers, "jobs", 0, "cores to use (default: all)")
	f.add(command)
	command.Flags().StringVar(&f.oldSide, "old-with", "", "for OLD, the table in `FILE` takes the place of --with")
	return command
}

func (a *app) diffSets(f *diffFlags, oldName, newName string) error {
	oldFlags, newFlags := f.inputFor(oldName, newName), f.inputFor(newName, oldName)
	oldFlags.reading.With.Name = cmp.Or(f.oldSide, f.reading.With.Name)
	inputs := append(oldFlags.inputs(oldName), newFlags.inputs(newName)...)
	if err := cmp.Or(f.analysis.Validate(), checkJobs(f.analysis.Workers), oneStream(inputs)); err != nil {
		return err
	}
	old, err := a.readOne(oldFlags, oldName)
	if err != nil {
		return err
	}
	new, err := a.readOne(newFlags, newName)
	if err != nil {
		return err
	}

	ctx, end := f.begin(a.ctx, "comparing the sets")
	defer end()
	d, err := mcsched.Diff(ctx, old.Set, new.Set, f.analysis)
	if fault, isAboutOne := errors.AsType[*mcsched.DiffError](err); isAboutOne {
		if fault.IsNew {
			return new.Place(fault.Err)
		}
		return old.Place(fault.Err)
	}
	if err != nil {
		return err
	}
	reply := answer{status: exitNotProved, value: d, text: func(w io.Writer) error { return report.Diff(w, d) }}
	if d.Passes() {
		reply.status = exitProved
	}
	return a.print(reply, f.json)
}

// inputFor leaves --format to the other file, if only that one's name shows none.
func (f *diffFlags) inputFor(name, other string) *inputFlags {
	flags := f.inputFlags
	if taskfile.FormatOf(name) != "" && taskfile.FormatOf(other) == "" {
		flags.reading.Format = ""
	}
	return &flags
}

func oneStream(inputs []string) error {
	streams := 0
	for _, name := range inputs {
		if name == standardStream {
			streams++
		}
	}
	if streams > 1 {
		return errors.New("only one input can be -, since standard input is read once; give the others as files")
	}
	return nil
}
