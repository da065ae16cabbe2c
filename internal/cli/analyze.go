package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/taskfile"
)

type analyzeFlags struct {
	verdictFlags
	output, certificate output
}

func (a *app) analyze() *cobra.Command {
	f := analyzeFlags{output: output{mayRewrite: true}}
	command := &cobra.Command{
		Use:     "analyze FILE",
		Aliases: []string{"analyse"},
		Short:   "Find virtual deadlines that make a task set schedulable",
		Long: "Find virtual deadlines that make a task set schedulable. FILE may be - for standard input.\n\n" +
			"Algorithms:" + describe(engine.Algorithms),
		Example: "  mcsched analyze tasks.csv\n" +
			"  mcsched analyze tasks.csv --tick 100us -o tuned.csv\n" +
			"  mcsched analyze sets.jsonl --json",
		Args: oneArgument,
		RunE: func(_ *cobra.Command, arguments []string) error {
			if err := a.guard(arguments, &f.output, &f.certificate); err != nil {
				return err
			}
			if !f.output.given() {
				return a.analyzeSets(&f, arguments[0], nil)
			}
			return a.analyzeAndWrite(&f, arguments[0])
		},
	}
	choiceFlag(command, &f.analysis.Algorithm, "algorithm",
		"see above (default "+mcsched.Algorithms()[0]+")", mcsched.Algorithms()...)
	outputFlag(command, &f.output, "output", "o",
		"write the tasks with their virtual deadlines to `FILE`: .csv, .json or .jsonl")
	timeFlag(command, &f.analysis.Step, "step",
		"what ecdf and greedy lower a deadline by (default: a tick, or 1/256 of long deadlines)")
	certificateFlag(command, &f.certificate)
	asPrintedFlag(command, &f.analysis)
	f.add(command)
	return command
}

// analyzeSets also gives each result to tuned, unless that is nil.
func (a *app) analyzeSets(f *analyzeFlags, name string, tuned *tunedWriter) error {
	refuseBatch := func() error {
		if tuned != nil && tuned.format != "jsonl" {
			return fmt.Errorf("%s cannot hold a batch; end its name in .jsonl", f.output)
		}
		return oneSetOnly(f.certificate)
	}
	decide := func(ctx context.Context, file *taskfile.File) (answer, error) {
		result, err := mcsched.Analyze(ctx, file.Set, f.analysis)
		reply := newAnswer(file.Set, result, statusOf(result.Verdict))
		reply.after = func() error {
			if err := a.writeCertificate(f.certificate, file.Set, f.analysis, result); err != nil || tuned == nil {
				return err
			}
			return tuned.add(file, result)
		}
		return reply, err
	}
	return a.eachSet(setCommand{flags: &f.verdictFlags, refuseBatch: refuseBatch, decide: decide}, name)
}

var errNothingToWrite = errors.New("nothing to write")

func (a *app) analyzeAndWrite(f *analyzeFlags, name string) error {
	format, err := taskfile.WritableFormat(f.output.path)
	if err != nil {
		return err
	}
	tuned := &tunedWriter{format: format}
	err = f.output.stream(func(w io.Writer) error {
		tuned.w = w
		if err := a.analyzeSets(f, name, tuned); err != nil || tuned.written > 0 {
			return err
		}
		return errNothingToWrite
	})
	switch {
	case errors.Is(err, errNothingToWrite):
		a.note("%s is not written, since no virtual deadlines were proved", f.output)
	case err != nil:
		return err
	case tuned.leftOut > 0:
		a.note("wrote %s: %d sets, leaving out %d without proved virtual deadlines",
			f.output, tuned.written, tuned.leftOut)
	default:
		a.note("wrote %s", f.output)
	}
	return nil
}

// tunedWriter writes the sets that were proved, with their virtual deadlines.
type tunedWriter struct {
	w                io.Writer
	format           string
	written, leftOut int
}

func (t *tunedWriter) add(file *taskfile.File, result mcsched.Result) error {
	if result.Verdict != mcsched.Schedulable || !result.Tasks[0].VirtualDeadline.Given() {
		t.leftOut++
		return nil
	}
	t.written++
	file.Set = result.Apply(file.Set)
	_, err := t.w.Write(file.Encode(t.format))
	return err
}
