package cli

import (
	"context"
	"io"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/present/terminal"
)

func (a *app) compare() *cobra.Command {
	var f verdictFlags
	var algorithms []string
	command := &cobra.Command{
		Use:   "compare FILE",
		Short: "Show every algorithm's verdict, side by side",
		Long: "Show every algorithm's verdict, its parameters and what it needs from the kernel. For a batch, count\n" +
			"the verdicts too. The exit status is 0 if some algorithm schedules every set.\n" +
			"An algorithm that does not cover a set, as with overheads, is left out and named.\n" +
			"With several processors, show the verdicts on each. Each may be proved by another algorithm.\n\n" +
			"Algorithms:" + describe(engine.Algorithms),
		Example: "  mcsched compare tasks.csv\n  mcsched compare sets.jsonl --algorithms window,amc-max",
		Args:    oneArgument,
		RunE: func(_ *cobra.Command, arguments []string) error {
			return a.compareSets(&f, algorithms, arguments[0])
		},
	}
	command.Flags().StringSliceVar(&algorithms, "algorithms", nil,
		"the `NAMES` to run (default: all but auto and the exhaustive ones)")
	f.add(command)
	return command
}

func (a *app) compareSets(f *verdictFlags, algorithms []string, name string) error {
	for _, algorithm := range algorithms {
		if err := (mcsched.Options{Algorithm: algorithm}).Validate(); err != nil {
			return err
		}
	}
	var counts tally
	decide := func(ctx context.Context, file *taskfile.File) (answer, error) {
		comparison, err := mcsched.Compare(ctx, file.Set, f.optionsFor(file), algorithms...)
		reply := newAnswer(file.Set, comparison, statusOf(comparison.Verdict))
		if file.InBatch() {
			reply.after = func() error {
				counts.add(comparison)
				return nil
			}
		}
		return reply, err
	}
	err := a.eachSet(setCommand{flags: f, doing: "comparing", decide: decide}, name)
	if len(counts) == 0 || err != nil && a.ctx.Err() == nil {
		return err
	}
	if f.json { // Standard output keeps to one line a set.
		counts.write(a.stderr)
	} else {
		counts.write(a.stdout)
	}
	return err
}

// tally counts each algorithm's verdicts over a batch.
type tally []verdictCounts

type verdictCounts struct {
	algorithm                                   string
	schedulable, notProven, infeasible, leftOut int
}

func (t *tally) add(c mcsched.Comparison) {
	for _, r := range c.Results {
		counts := t.of(r.Algorithm)
		switch r.Verdict {
		case mcsched.Schedulable:
			counts.schedulable++
		case mcsched.Infeasible:
			counts.infeasible++
		default:
			counts.notProven++
		}
	}
	for _, omission := range c.LeftOut {
		t.of(omission.Name).leftOut++
	}
}

// of finds an algorithm by its name, since not every one covers every set.
func (t *tally) of(algorithm string) *verdictCounts {
	at := slices.IndexFunc(*t, func(counts verdictCounts) bool { return counts.algorithm == algorithm })
	if at < 0 {
		at = len(*t)
		*t = append(*t, verdictCounts{algorithm: algorithm})
	}
	return &(*t)[at]
}

func (t tally) write(w io.Writer) {
	table := terminal.Table{Header: []string{"algorithm", "schedulable", "not proven", "infeasible"}, Labels: 1}
	if slices.ContainsFunc(t, func(c verdictCounts) bool { return c.leftOut > 0 }) {
		table.Header = append(table.Header, "left out")
	}
	for _, c := range t {
		cells := []string{c.algorithm}
		for _, count := range []int{c.schedulable, c.notProven, c.infeasible, c.leftOut} {
			cells = append(cells, strconv.Itoa(count))
		}
		table.Add(cells[:len(table.Header)]...)
	}
	table.Write(w)
}
