package cli

import (
	"context"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/format/taskfile"
)

func (a *app) margin() *cobra.Command {
	var f verdictFlags
	var to output
	command := &cobra.Command{
		Use:   "margin FILE",
		Short: "Show how far the budgets may grow, or must shrink",
		Long: "Show how far the budgets may grow, or must shrink, and what binds. For a set that fails, show the\n" +
			"smallest single changes that make it pass. Show how much LO service can be kept after the switch.\n" +
			"Every figure is a value that was proved. With several processors, show the margins of each, and\n" +
			"the least of them, at which all are proved.",
		Example: "  mcsched margin tasks.csv\n" +
			"  mcsched margin tasks.csv -o tuned.csv\n" +
			"  mcsched margin single-budgets.xlsx --hi-factor 1.5",
		Args: oneArgument,
		RunE: func(_ *cobra.Command, arguments []string) error {
			if err := a.guard(f.inputs(arguments[0]), &to); err != nil {
				return err
			}
			return a.writeTuned(to, f.analysis, func(tuned *tunedWriter) error {
				return a.measureSets(&f, arguments[0], tuned)
			})
		},
	}
	outputFlag(command, &to, "output", "o",
		"write the tasks with the most robust virtual deadlines to `FILE`: .csv, .json, .jsonl, or -")
	minMarginFlag(command, &f.analysis)
	f.add(command)
	return command
}

// measureSets also gives each set to tuned, unless that is nil.
func (a *app) measureSets(f *verdictFlags, name string, tuned *tunedWriter) error {
	c := setCommand{flags: f, refuseBatch: tuned.refuseBatch}
	c.decide = func(ctx context.Context, file *taskfile.File) (answer, error) {
		margins, err := mcsched.Margin(ctx, file.Set, f.optionsFor(file))
		reply := newAnswer(file.Set, margins, statusFor(margins.Result))
		if tuned != nil {
			reply.after = func() error { return tuned.add(file, f.analysis, margins.Result) }
		}
		return reply, err
	}
	if tuned != nil {
		c.finish = tuned.finish
	}
	return a.eachSet(c, name)
}

// optionsFor gives a lone set the cores that --jobs allows.
func (f *verdictFlags) optionsFor(file *taskfile.File) mcsched.Options {
	options := f.analysis
	options.Workers = f.jobs
	if file.InBatch() {
		options.Workers = 1 // The other cores have other sets.
	}
	return options
}
