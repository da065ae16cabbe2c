package cli

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/render"
)

func (a *app) compare() *cobra.Command {
	var flags verdictFlags
	var algorithms []string
	command := &cobra.Command{
		Use:   "compare FILE",
		Short: "Show every algorithm's verdict, side by side",
		Long: "Show every algorithm's verdict, its parameters and what it needs from the kernel. For a batch, count\n" +
			"the verdicts too. The exit status is 0 if some algorithm schedules every set.\n\nAlgorithms:" + describe(engine.Algorithms),
		Example: "  mcsched compare tasks.csv\n  mcsched compare sets.jsonl --algorithms window,amc-max",
		Args:    oneArgument,
		RunE: func(command *cobra.Command, arguments []string) error {
			for _, name := range algorithms {
				if _, err := engine.Algorithms.Find(name); err != nil {
					return fmt.Errorf("algorithm %w", err)
				}
			}
			var counts tally
			err := a.eachSet(command.Context(), &flags, arguments[0], nil, func(ctx context.Context, file *taskfile.File) (answer, error) {
				c, err := mcsched.Compare(ctx, file.Set, flags.analysis, algorithms...)
				reply := answer{
					status: statusOf(c.Verdict), value: c,
					full:  func(w io.Writer) { render.Comparison(w, c) },
					brief: func(w io.Writer, line int) { writeComparisonLine(w, line, c) },
				}
				if file.InBatch() {
					reply.after = func() error { counts.add(c); return nil }
				}
				return reply, err
			})
			if out := a.stdout; err == nil && counts.names != nil {
				if flags.json { // Standard output keeps to one line a set.
					out = a.stderr
				}
				counts.write(out)
			}
			return err
		},
	}
	command.Flags().StringSliceVar(&algorithms, "algorithms", nil, "the `NAMES` to run (default: all but auto and the exhaustive ones)")
	flags.add(command)
	return command
}

func writeComparisonLine(w io.Writer, line int, c mcsched.Comparison) {
	text := strings.TrimSpace(fmt.Sprintf("line %d %s", line, c.Name)) + ": " + string(c.Verdict) + ":"
	for _, r := range c.Results {
		if r.Verdict == mcsched.Schedulable {
			text += " " + r.Algorithm
		}
	}
	fmt.Fprintln(w, plaintext.Terminal(render.WithAssumptions(strings.TrimSuffix(text, ":"), c.Results[0].Assumptions)))
}

// tally counts each algorithm's verdicts over a batch.
type tally struct {
	names  []string
	counts [][3]int
}

func (t *tally) add(c mcsched.Comparison) {
	for i, r := range c.Results {
		if i == len(t.names) {
			t.names, t.counts = append(t.names, r.Algorithm), append(t.counts, [3]int{})
		}
		switch r.Verdict {
		case mcsched.Schedulable:
			t.counts[i][0]++
		case mcsched.Infeasible:
			t.counts[i][2]++
		default:
			t.counts[i][1]++
		}
	}
}

func (t *tally) write(w io.Writer) {
	rows := make([][]string, len(t.names))
	for i, counts := range t.counts {
		rows[i] = []string{t.names[i], strconv.Itoa(counts[0]), strconv.Itoa(counts[1]), strconv.Itoa(counts[2])}
	}
	render.Table(w, 1, []string{"algorithm", "schedulable", "not proven", "infeasible"}, rows)
}
