package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/format/atomicfile"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/render"
	"mcsched/internal/study/simulate"
	"mcsched/task"
)

// chartedTasks is the most tasks for which the terminal gets a chart unasked.
const chartedTasks = 16

type simulateFlags struct {
	verdictFlags
	options                 simulate.Options
	scheduler, gantt, trace string
	chart                   bool
	from, to                task.Time
}

func (a *app) simulate() *cobra.Command {
	var f simulateFlags
	command := &cobra.Command{
		Use:   "simulate FILE",
		Short: "Run the scheduler on a scenario",
		Long: `Run the scheduler on a scenario, with the file's virtual deadlines, or else with searched ones.
The exit status is 0 if no deadline was missed, which proves nothing about other runs.

Scenarios:
  periodic  every task from time 0 at its LO budget, except the jobs named by --overrun
  random    seeded sporadic releases, early completions and overruns
  worst     the tightest switch that a directed search finds
  FILE      listed jobs, such as check --scenario-out writes`,
		Example: "  mcsched simulate tasks.csv --overrun attitude:3 --gantt chart.svg\n" +
			"  mcsched simulate tasks.csv --scenario random --duration 60s --trace trace.json",
		Args: oneArgument,
		RunE: func(command *cobra.Command, arguments []string) error {
			if err := a.chooseScenario(command, &f.options); err != nil {
				return err
			}
			start := func(batch bool) error {
				return cmp.Or(oneSetOnly(batch, "--gantt", f.gantt), oneSetOnly(batch, "--trace", f.trace))
			}
			if f.scheduler != "" && f.scheduler != "amc" && (f.scheduler != "edf" || f.analysis.Priorities != nil) {
				return errors.New("--scheduler must be edf or amc, and amc if --priorities is given")
			}
			f.options.Analysis, f.options.AMC = f.analysis, f.scheduler == "amc"
			return a.eachSet(command.Context(), &f.verdictFlags, arguments[0], start, func(ctx context.Context, file *taskfile.File) (answer, error) {
				return f.run(ctx, file)
			})
		},
	}
	flags, o := command.Flags(), &f.options
	flags.StringVar(&o.Kind, "scenario", simulate.Periodic, "periodic, random, worst, or a `FILE`")
	flags.StringArrayVar(&o.Overruns, "overrun", nil, "give the job `NAME[:NUMBER]` its HI budget; jobs count from 1")
	timeFlag(command, &o.Duration, "duration", "how long to release jobs for (default: up to a million jobs)")
	flags.Uint64Var(&o.Seed, "seed", 1, "seed of the random scenario")
	flags.Float64Var(&o.Chances.Overrun, "overrun-rate", 0.01, "chance that a random HI job overruns")
	flags.Float64Var(&o.Chances.Early, "early-rate", 0.5, "chance that a random job finishes early")
	flags.Float64Var(&o.Chances.Delay, "delay-rate", 0.1, "chance that a random release is put off")
	choiceFlag(command, &f.scheduler, "scheduler", "edf (the default), or amc for fixed priorities", "edf", "amc")
	prioritiesFlag(command, &f.analysis)
	flags.StringVar(&f.gantt, "gantt", "", "write a Gantt chart to the SVG `FILE`")
	flags.BoolVar(&f.chart, "chart", false, "draw the chart in the terminal even for many tasks")
	timeFlag(command, &f.from, "from", "start of the chart (default: near the first miss or switch)")
	timeFlag(command, &f.to, "to", "end of the chart")
	flags.StringVar(&f.trace, "trace", "", "write a trace for Perfetto to `FILE`")
	f.add(command)
	return command
}

// chooseScenario reads a scenario file, and refuses flags that the scenario would ignore.
func (a *app) chooseScenario(command *cobra.Command, o *simulate.Options) error {
	random := []string{simulate.Random}
	for _, rule := range []struct {
		flag  string
		kinds []string
	}{
		{"seed", random}, {"overrun-rate", random}, {"early-rate", random}, {"delay-rate", random},
		{"overrun", []string{simulate.Periodic}}, {"duration", []string{simulate.Periodic, simulate.Random}},
	} {
		switch {
		case !command.Flags().Changed(rule.flag):
		case !command.Flags().Changed("scenario") && rule.kinds[0] == simulate.Random:
			o.Kind = simulate.Random
		case !slices.Contains(rule.kinds, o.Kind):
			return fmt.Errorf("--%s does not apply to the scenario %s; leave it out, or use --scenario %s", rule.flag, o.Kind, rule.kinds[0])
		}
	}
	for _, chance := range []float64{o.Chances.Overrun, o.Chances.Early, o.Chances.Delay} {
		if !(0 <= chance && chance <= 1) {
			return fmt.Errorf("a rate of %v is out of range; use 0 to 1", chance)
		}
	}
	if o.Kind == simulate.Periodic || o.Kind == simulate.Random || o.Kind == simulate.Worst {
		return nil
	}
	file, err := a.open(o.Kind)
	if err != nil {
		return fmt.Errorf("--scenario is not periodic, random or worst, and as a file: %w", err)
	}
	defer file.Close()
	if o.Script, err = simulate.ReadScenario(file); err != nil {
		return fmt.Errorf("%s: %w", o.Kind, err)
	}
	return nil
}

func (f *simulateFlags) run(ctx context.Context, file *taskfile.File) (answer, error) {
	run, err := simulate.Prepare(ctx, file.Set, f.options)
	if err != nil {
		return answer{}, err
	}
	var result simulate.Result
	if f.trace == "" {
		result, err = run.Execute(ctx, nil)
	} else {
		err = atomicfile.Stream(f.trace, func(w io.Writer) (err error) {
			result, err = run.Execute(ctx, w)
			return err
		})
	}
	reply := answer{value: result, full: result.WriteText, brief: func(w io.Writer, line int) {
		fmt.Fprintf(w, "line %d: %s: %s\n", line, result.Verdict, plaintext.Terminal(render.WithAssumptions(result.Message+" "+result.Summary(), result.Assumptions)))
	}}
	if result.Verdict != mcsched.NoMissFound {
		reply.status = exitNotProved
	}
	inTerminal := !f.json && !file.InBatch() && (f.chart || len(result.Tasks) <= chartedTasks)
	if err != nil || f.gantt == "" && !inTerminal {
		return reply, err
	}
	chart, err := run.Chart(ctx, result, f.from, f.to)
	if err == nil && f.gantt != "" {
		err = atomicfile.Write(f.gantt, chart.SVG())
	}
	if inTerminal {
		reply.full = func(w io.Writer) {
			result.WriteText(w)
			chart.WriteText(w)
		}
	}
	return reply, err
}
