package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/atomicfile"
	"mcsched/internal/format/taskfile"
)

type analyzeFlags struct {
	verdictFlags
	output, certificate string
}

func (a *app) analyze() *cobra.Command {
	var flags analyzeFlags
	command := &cobra.Command{
		Use:     "analyze FILE",
		Aliases: []string{"analyse"},
		Short:   "Find virtual deadlines that make a task set schedulable",
		Long:    "Find virtual deadlines that make a task set schedulable. FILE may be - for standard input.\n\nAlgorithms:" + describe(engine.Algorithms),
		Example: "  mcsched analyze tasks.csv\n  mcsched analyze tasks.csv --tick 100us -o tuned.csv\n  mcsched analyze sets.jsonl --json",
		Args:    oneArgument,
		RunE: func(command *cobra.Command, arguments []string) error {
			if flags.output == "" {
				return a.analyzeSets(command.Context(), &flags, arguments[0], nil)
			}
			return a.analyzeAndWrite(command.Context(), &flags, arguments[0])
		},
	}
	choiceFlag(command, &flags.analysis.Algorithm, "algorithm", "see above (default auto)", mcsched.Algorithms()...)
	command.Flags().StringVarP(&flags.output, "output", "o", "", "write the tasks with their virtual deadlines to `FILE`: .csv, .json or .jsonl")
	timeFlag(command, &flags.analysis.Step, "step", "what ecdf and greedy lower a deadline by (default: a tick, or 1/256 of long deadlines)")
	certificateFlag(command, &flags.certificate)
	asPrintedFlag(command, &flags.analysis)
	flags.add(command)
	return command
}

func asPrintedFlag(command *cobra.Command, options *mcsched.Options) {
	command.Flags().BoolVar(&options.AsPrinted, "as-printed", false, "leave out the repair of Theorems 1 and 2, for study")
}

// tunedWriter collects the sets that were proved, with their virtual deadlines.
type tunedWriter struct {
	w             io.Writer
	format        string
	written, left int
}

func (a *app) analyzeAndWrite(ctx context.Context, flags *analyzeFlags, name string) error {
	format, err := taskfile.WritableFormat(flags.output)
	if err != nil {
		return err
	}
	tuned := &tunedWriter{format: format}
	errNothing := errors.New("nothing to write")
	err = atomicfile.Stream(flags.output, func(w io.Writer) error {
		tuned.w = w
		if err := a.analyzeSets(ctx, flags, name, tuned); err != nil || tuned.written > 0 {
			return err
		}
		return errNothing
	})
	switch {
	case errors.Is(err, errNothing):
		a.note("%s is not written, since no virtual deadlines were proved", flags.output)
		return nil
	case err == nil && tuned.left > 0:
		a.note("wrote %s: %d sets, leaving out %d without proved virtual deadlines", flags.output, tuned.written, tuned.left)
	case err == nil:
		a.note("wrote %s", flags.output)
	}
	return err
}

func (a *app) analyzeSets(ctx context.Context, flags *analyzeFlags, name string, tuned *tunedWriter) error {
	start := func(batch bool) error {
		if batch && tuned != nil && tuned.format != "jsonl" {
			return fmt.Errorf("%s cannot hold a batch; end its name in .jsonl", flags.output)
		}
		return oneSetOnly(batch, "--certificate", flags.certificate)
	}
	return a.eachSet(ctx, &flags.verdictFlags, name, start, func(ctx context.Context, file *taskfile.File) (answer, error) {
		result, err := mcsched.Analyze(ctx, file.Set, flags.analysis)
		answer := resultAnswer(file, result)
		answer.after = func() error {
			err := a.writeCertificate(flags.certificate, file, flags.analysis, result)
			if tuned != nil && err == nil {
				err = tuned.add(file, result)
			}
			return err
		}
		return answer, err
	})
}

func (t *tunedWriter) add(file *taskfile.File, result mcsched.Result) error {
	if result.Verdict != mcsched.Schedulable || !result.Tasks[0].VirtualDeadline.Given() {
		t.left++
		return nil
	}
	t.written++
	file.Set = result.Apply(file.Set)
	_, err := t.w.Write(file.Encode(t.format))
	return err
}
