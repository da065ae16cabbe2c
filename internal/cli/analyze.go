package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/taskfile"
)

type analyzeFlags struct {
	verdictFlags
	place               placeFlags
	output, certificate output
}

func (a *app) analyze() *cobra.Command {
	var f analyzeFlags
	command := &cobra.Command{
		Use:     "analyze FILE",
		Aliases: []string{"analyse"},
		Short:   "Find virtual deadlines that make a task set schedulable",
		Long: "Find virtual deadlines that make a task set schedulable. FILE may be - for standard input.\n" +
			"If it names processors, each gets a verdict. With --cores, the other tasks are placed first.\n\n" +
			"Algorithms:" + describe(engine.Algorithms) + "\n\nPlacements:" + describePlacements(),
		Example: "  mcsched analyze tasks.csv\n" +
			"  mcsched analyze tasks.csv --tick 100us -o tuned.csv\n" +
			"  mcsched analyze tasks.csv --cores 4 -o placed.csv\n" +
			"  mcsched analyze sets.jsonl --json",
		Args: oneArgument,
		RunE: func(command *cobra.Command, arguments []string) (err error) {
			if f.reading.Placing, err = f.place.parse(command); err != nil {
				return err
			}
			if f.reading.Placing && f.reading.Processor != "" {
				return errPlacingOneProcessor
			}
			f.output.mayRewrite = f.reading.With.Name == "" // With a side table, neither file could stay as it is.
			if err := a.guard(f.inputs(arguments[0]), &f.output, &f.certificate); err != nil {
				return err
			}
			return a.writeTuned(f.output, f.analysis, func(tuned *tunedWriter) error {
				return a.analyzeSets(&f, arguments[0], tuned)
			})
		},
	}
	choiceFlag(command, &f.analysis.Algorithm, "algorithm",
		"see above (default "+mcsched.Algorithms()[0]+")", mcsched.Algorithms()...)
	f.place.add(command)
	outputFlag(command, &f.output, "output", "o",
		"write the tuned tasks to `FILE`: .csv, .json, .jsonl, or - for standard output")
	timeFlag(command, &f.analysis.Step, "step",
		"what ecdf and greedy lower a deadline by (default: a tick, or 1/256 of long deadlines)")
	minMarginFlag(command, &f.analysis)
	responsesFlag(command, &f.analysis)
	certificateFlag(command, &f.certificate)
	asPrintedFlag(command, &f.analysis)
	f.add(command)
	return command
}

// analyzeSets also gives each set to tuned, unless that is nil.
func (a *app) analyzeSets(f *analyzeFlags, name string, tuned *tunedWriter) error {
	c := setCommand{flags: &f.verdictFlags, doing: "analysing", reportsOverloads: true}
	c.unwritten = []output{f.certificate}
	c.refuseBatch = func() error { return cmp.Or(tuned.refuseBatch(), oneSetOnly(f.certificate)) }
	c.decide = func(ctx context.Context, file *taskfile.File) (answer, error) {
		if tuned != nil && !file.InBatch() {
			if err := tuned.refuseLosses(file); err != nil {
				return answer{}, err
			}
		}
		result, err := f.place.analyze(ctx, file.Set, f.analysis)
		reply := newAnswer(file.Set, result, statusFor(result))
		if f.certificate.given() || tuned != nil { // Otherwise a batch need not keep its sets.
			reply.after = a.filesWriter(f, tuned, file, result)
		}
		return reply, err
	}
	if tuned != nil {
		c.finish = tuned.finish
	}
	return a.eachSet(c, name)
}

// filesWriter returns what writes a set's certificate and its tuned file, where they are asked for.
func (a *app) filesWriter(
	f *analyzeFlags, tuned *tunedWriter, file *taskfile.File, result mcsched.Result,
) func() error {
	return func() error {
		if err := a.writeCertificate(f.certificate, file.Set, f.analysis, result); err != nil || tuned == nil {
			return err
		}
		return tuned.add(file, f.analysis, result)
	}
}
