package cli

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/export"
	"mcsched/internal/render"
	"mcsched/task"
)

const defaultClock = "1MHz"

func (a *app) export() *cobra.Command {
	var flags analysisFlags
	var out, clock string
	var asJSON bool
	var target export.Target
	command := &cobra.Command{
		Use:   "export FILE --out DIR",
		Short: "Write the task table and a dispatcher in C",
		Long: "Write the task table in the target's timer ticks, proved again after rounding, with its certificate,\n" +
			"a dispatcher in C99, and a port to the Cortex-M3. Nothing is written unless the table is proved.",
		Example: "  mcsched export tasks.csv --clock 25MHz --context-switch 10us --release-cost 12us --out firmware",
		Args:    oneArgument,
		RunE: func(command *cobra.Command, arguments []string) error {
			if out == "" {
				return errors.New("give --out DIR, the folder to write")
			}
			if target.Bits < 8 || target.Bits > 64 {
				return fmt.Errorf("--timer-bits %d is out of range; use 8 to 64", target.Bits)
			}
			file, err := a.readOne(&flags, arguments[0])
			if err == nil && (command.Flags().Changed("clock") || file.Set.Unit() != task.Tick) {
				target.Hertz, err = export.ParseClock(clock)
			}
			if err != nil {
				return err
			}
			ctx, cancel := flags.limit(command.Context())
			defer cancel()
			table, err := export.Prepare(ctx, file.Set, flags.analysis, target)
			if err != nil {
				return file.Place(err)
			}
			if a.status = statusOf(table.Result.Verdict); table.Result.Verdict != mcsched.Schedulable {
				a.note("%s is not written, since the table was not proved", out)
			} else if err := table.Write(ctx, out); err != nil {
				return err
			} else {
				a.note("wrote %s to %s", table.Summary(), out)
			}
			var text bytes.Buffer
			if asJSON {
				writeJSON(&text, table.Result)
			} else {
				render.Result(&text, table.Set, table.Result)
			}
			_, err = a.stdout.Write(text.Bytes())
			return err
		},
	}
	command.Flags().StringVar(&out, "out", "", "the `DIR` to write")
	command.Flags().StringVar(&clock, "clock", defaultClock, "the timer's `FREQUENCY`; tasks without a unit count its ticks")
	command.Flags().IntVar(&target.Bits, "timer-bits", 32, "the width of the timer's counter")
	command.Flags().BoolVar(&asJSON, "json", false, "print the verdict as one line of JSON")
	flags.add(command)
	return command
}
