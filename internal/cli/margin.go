package cli

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/work/progress"
	"mcsched/report"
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
			"the least of them, at which all are proved.\n\n" +
			"The verdict and the overall factors are printed first. After Ctrl-C or --timeout, the rest is what\n" +
			"was proved by then. It is marked as partial, and the exit status is not 0.",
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
	c := setCommand{flags: f, doing: "analysing", refuseBatch: tuned.refuseBatch}
	c.decide = func(ctx context.Context, file *taskfile.File) (answer, error) {
		var early bytes.Buffer
		if !file.InBatch() { // A batch has seen to it.
			defer collectSeldom()()
		}
		switch {
		case file.InBatch():
		case f.json:
			ctx = progress.WithPreview(ctx, a.remarkFactor)
		default:
			ctx = progress.WithPreview(ctx, func(m mcsched.Margins) {
				_ = report.Overall(io.MultiWriter(a.stdout, &early), m) // If that fails, so does the rest.
			})
		}
		margins, err := mcsched.Margin(ctx, file.Set, f.optionsFor(file))
		if err != nil && margins.Partial == nil {
			return answer{}, err
		}
		reply := newAnswer(file.Set, margins, statusFor(margins.Result)).without(early.Bytes())
		if margins.Partial != nil { // A script may rest on a figure that is missing.
			reply.status = exitNotProved
		}
		if tuned != nil {
			reply.after = func() error { return tuned.addRobust(file, f.analysis, margins) }
		}
		return reply, nil
	}
	if tuned != nil {
		c.finish = tuned.finish
	}
	return a.eachSet(c, name)
}

// addRobust refuses deadlines that a whole search might have replaced by more robust ones.
func (t *tunedWriter) addRobust(file *taskfile.File, options mcsched.Options, m mcsched.Margins) error {
	if m.Partial != nil && slices.Contains(m.Partial.Missing, progress.Details) {
		return file.Place(fmt.Errorf("%s is not written, since the search for the most robust deadlines was stopped; "+
			"use a longer --timeout", t.to))
	}
	return t.add(file, options, m.Result)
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
