package cli

import (
	"context"

	"github.com/go-json-experiment/json/v1"
	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/taskfile"
)

type checkFlags struct {
	verdictFlags
	scenarioOut, certificate output
}

func (a *app) check() *cobra.Command {
	var f checkFlags
	command := &cobra.Command{
		Use:   "check FILE",
		Short: "Judge the virtual deadlines that a task file gives",
		Long: "Judge the virtual deadlines that a task file gives; an absent one equals the deadline.\n" +
			"FILE may be - for standard input.\n\nTests:" + describe(engine.Tests),
		Example: "  mcsched check tuned.csv\n" +
			"  mcsched check small.csv --test exact --time discrete --scenario-out miss.json",
		Args: oneArgument,
		RunE: func(_ *cobra.Command, arguments []string) error { return a.checkSets(&f, arguments[0]) },
	}
	choiceFlag(command, &f.analysis.Test, "test", "see above (default "+mcsched.Tests()[0]+")", mcsched.Tests()...)
	outputFlag(command, &f.scenarioOut, "scenario-out", "", "if the verdict is misses, write the scenario to `FILE`")
	minMarginFlag(command, &f.analysis)
	responsesFlag(command, &f.analysis)
	certificateFlag(command, &f.certificate)
	prioritiesFlag(command, &f.analysis)
	asPrintedFlag(command, &f.analysis)
	f.add(command)
	return command
}

func (a *app) checkSets(f *checkFlags, name string) error {
	if err := a.guard(f.inputs(name), &f.scenarioOut, &f.certificate); err != nil {
		return err
	}
	refuseBatch := func() error { return oneSetOnly(f.scenarioOut, f.certificate) }
	decide := func(ctx context.Context, file *taskfile.File) (answer, error) {
		result, err := mcsched.Check(ctx, file.Set, f.analysis)
		reply := newAnswer(file.Set, result, statusFor(result))
		reply.after = func() error {
			if err := a.writeScenario(f.scenarioOut, result.Scenario); err != nil {
				return err
			}
			return a.writeCertificate(f.certificate, file.Set, f.analysis, result)
		}
		return reply, err
	}
	c := setCommand{flags: &f.verdictFlags, doing: "checking", refuseBatch: refuseBatch, decide: decide}
	c.reportsOverloads, c.unwritten = true, []output{f.scenarioOut, f.certificate}
	return a.eachSet(c, name)
}

func (a *app) writeScenario(to output, scenario *mcsched.Scenario) error {
	if !to.given() {
		return nil
	}
	if scenario == nil {
		a.note("%s is not written, since no miss was found", to)
		return nil
	}
	data, err := json.MarshalIndent(scenario, "", "  ")
	if err != nil {
		return err
	}
	return to.write(append(data, '\n'))
}
