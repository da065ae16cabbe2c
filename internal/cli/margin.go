package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/render"
	"mcsched/internal/study/margin"
)

func (a *app) margin() *cobra.Command {
	var flags verdictFlags
	command := &cobra.Command{
		Use:   "margin FILE",
		Short: "Show how far the budgets may grow, or must shrink",
		Long: "Show how far the budgets may grow, or must shrink, and what binds. For a set that fails, show the\n" +
			"smallest single changes that make it pass. Every figure is a value that was proved.",
		Example: "  mcsched margin tasks.csv\n  mcsched margin single-budgets.xlsx --hi-factor 1.5",
		Args:    oneArgument,
		RunE: func(command *cobra.Command, arguments []string) error {
			return a.eachSet(command.Context(), &flags, arguments[0], nil, func(ctx context.Context, file *taskfile.File) (answer, error) {
				workers := flags.jobs
				if file.InBatch() {
					workers = 1
				}
				r, err := margin.Find(ctx, file.Set, flags.analysis, workers)
				return answer{
					status: statusOf(r.Verdict), value: r,
					full: func(w io.Writer) { r.WriteText(w, file.Set) },
					brief: func(w io.Writer, line int) {
						fmt.Fprintln(w, plaintext.Terminal(render.WithAssumptions(fmt.Sprintf("line %d: %s: %s", line, r.Verdict, r.Summary()), r.Assumptions)))
					},
				}, err
			})
		},
	}
	flags.add(command)
	return command
}
