package cli

import (
	"cmp"
	"context"

	"github.com/go-json-experiment/json/v1"
	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/atomicfile"
	"mcsched/internal/format/taskfile"
)

func (a *app) check() *cobra.Command {
	var flags verdictFlags
	var scenarioOut, certificate string
	command := &cobra.Command{
		Use:   "check FILE",
		Short: "Judge the virtual deadlines that a task file gives",
		Long: "Judge the virtual deadlines that a task file gives; an absent one equals the deadline.\n" +
			"FILE may be - for standard input.\n\nTests:" + describe(engine.Tests),
		Example: "  mcsched check tuned.csv\n  mcsched check small.csv --test exact --time discrete --scenario-out miss.json",
		Args:    oneArgument,
		RunE: func(command *cobra.Command, arguments []string) error {
			start := func(batch bool) error {
				return cmp.Or(oneSetOnly(batch, "--scenario-out", scenarioOut), oneSetOnly(batch, "--certificate", certificate))
			}
			return a.eachSet(command.Context(), &flags, arguments[0], start, func(ctx context.Context, file *taskfile.File) (answer, error) {
				result, err := mcsched.Check(ctx, file.Set, flags.analysis)
				reply := resultAnswer(file, result)
				reply.after = func() error {
					return cmp.Or(a.writeScenario(scenarioOut, result.Scenario), a.writeCertificate(certificate, file, flags.analysis, result))
				}
				return reply, err
			})
		},
	}
	choiceFlag(command, &flags.analysis.Test, "test", "see above (default "+engine.Tests[0].Name+")", mcsched.Tests()...)
	command.Flags().StringVar(&scenarioOut, "scenario-out", "", "if the verdict is misses, write the scenario to `FILE`")
	certificateFlag(command, &certificate)
	prioritiesFlag(command, &flags.analysis)
	asPrintedFlag(command, &flags.analysis)
	flags.add(command)
	return command
}

func (a *app) writeScenario(path string, scenario *mcsched.Scenario) error {
	if path == "" {
		return nil
	}
	if scenario == nil {
		a.note("%s is not written, since no miss was found", path)
		return nil
	}
	data, err := json.MarshalIndent(scenario, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.Write(path, append(data, '\n'))
}

func prioritiesFlag(command *cobra.Command, options *mcsched.Options) {
	command.Flags().StringSliceVar(&options.Priorities, "priorities", nil, "use the AMC scheduler, with every task's name in `ORDER`, highest priority first")
}
