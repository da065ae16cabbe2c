package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"mcsched/experiment"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/format/yamltree"
	"mcsched/task"
)

type experimentFlags struct {
	out, shard, band       string
	acceptedBy, rejectedBy string
	sets, shards           int64
	seed                   uint64
	jobs                   int
	print, slurm           bool
}

func (a *app) experiment() *cobra.Command {
	var f experimentFlags
	command := &cobra.Command{
		Use:   "experiment NAME-OR-FILE --out DIR [--slurm [-- SBATCH-OPTIONS]]",
		Short: "Measure how many random task sets each algorithm accepts",
		Long: "Measure how many random task sets each algorithm accepts, into DIR/results.csv and plots.\n" +
			"Work is saved as it goes: the same command finishes what is missing.\n\nBuilt in: " + strings.Join(experiment.BuiltinNames, ", "),
		Example: "  mcsched experiment paper-skewed --band --out skewed\n  mcsched experiment realistic --print > mine.yaml\n" +
			"  mcsched experiment mine.yaml --out mine --slurm -- --partition=short --cpus-per-task=8\n" +
			"  mcsched experiment mine.yaml --out mine --accepted-by window --rejected-by ecdf",
		ValidArgs: experiment.BuiltinNames,
		RunE: func(command *cobra.Command, arguments []string) error {
			var sbatch []string
			if at := command.ArgsLenAtDash(); at >= 0 && f.slurm {
				arguments, sbatch = arguments[:at], arguments[at:]
			}
			if err := cmp.Or(oneArgument(command, arguments), checkJobs(f.jobs)); err != nil {
				return err
			}
			text, plan, err := a.plan(command, &f, arguments[0])
			if err != nil {
				return err
			}
			if f.print {
				_, err = a.stdout.Write(text)
				return err
			}
			return a.runExperiment(command.Context(), &f, plan, sbatch)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "", "the `DIR` that keeps the work and the results")
	flags.Int64Var(&f.sets, "sets", 0, "sets at each point (default: the experiment's)")
	flags.Uint64Var(&f.seed, "seed", 0, "seed (default: the experiment's)")
	flags.StringVar(&f.band, "band", "", "keep only sets with a load within this much of the bound")
	flags.Lookup("band").NoOptDefVal = paperBand
	flags.IntVar(&f.jobs, "jobs", 0, "cores to use (default: all, or those that Slurm gives)")
	flags.StringVar(&f.shard, "shard", "", "do only part `I/N`, counting from 1, and do not merge")
	flags.BoolVar(&f.slurm, "slurm", false, "submit the shards as a job array, and a merge after them")
	flags.Int64Var(&f.shards, "shards", 8, "how many shards --slurm submits")
	flags.BoolVar(&f.print, "print", false, "print the experiment's file, to edit")
	flags.StringVar(&f.acceptedBy, "accepted-by", "", "print the sets that this `ALGORITHM` accepted")
	flags.StringVar(&f.rejectedBy, "rejected-by", "", "print the sets that this `ALGORITHM` did not accept")
	command.MarkFlagsMutuallyExclusive("shard", "slurm", "print", "accepted-by")
	command.MarkFlagsMutuallyExclusive("shard", "slurm", "print", "rejected-by")
	return command
}

// plan reads an experiment and applies the flags. text is its file, with those applied.
func (a *app) plan(command *cobra.Command, f *experimentFlags, name string) (text []byte, plan *experiment.Plan, err error) {
	text, ok := experiment.Builtin(name)
	if !ok {
		file, err := a.open(name)
		if err != nil {
			return nil, nil, fmt.Errorf("%w, or use one of %s", err, strings.Join(experiment.BuiltinNames, ", "))
		}
		defer file.Close()
		if text, err = io.ReadAll(io.LimitReader(file, yamltree.MaxBytes+1)); err != nil {
			return nil, nil, err
		}
	}
	spec, err := experiment.Parse(text)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	changed := command.Flags().Changed
	if changed("sets") {
		spec.Sets = f.sets
	}
	if changed("seed") {
		spec.Seed = f.seed
	}
	if changed("band") {
		spec.Recipe["band"] = f.band
	}
	if plan, err = spec.Plan(); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	if changed("sets") || changed("seed") || changed("band") {
		text = []byte(plan.Text)
	}
	return text, plan, nil
}

func parseShard(text string) (experiment.Shard, error) {
	index, count, _ := strings.Cut(cmp.Or(text, "1/1"), "/")
	i, badIndex := strconv.ParseInt(index, 10, 32)
	n, badCount := strconv.ParseInt(count, 10, 32)
	if badIndex != nil || badCount != nil || i < 1 || i > n {
		return experiment.Shard{}, fmt.Errorf("--shard %q is invalid; write I/N with I from 1 to N, such as 2/8", text)
	}
	return experiment.Shard{Index: i, Count: n}, nil
}

func (a *app) runExperiment(ctx context.Context, f *experimentFlags, plan *experiment.Plan, sbatch []string) error {
	shard, err := parseShard(f.shard)
	switch {
	case err != nil:
		return err
	case f.out == "":
		return errors.New("give --out DIR, the folder for the results")
	case f.shards < 1 || f.shards > experiment.MaxShards:
		return fmt.Errorf("--shards %d is out of range; use 1 to %d", f.shards, experiment.MaxShards)
	}
	folder, err := experiment.Open(plan, f.out)
	if err != nil {
		return err
	}
	results := filepath.Join(f.out, "results.csv")
	switch {
	case f.acceptedBy != "" || f.rejectedBy != "":
		out := bufio.NewWriter(a.stdout)
		return cmp.Or(folder.Redraw(f.acceptedBy, f.rejectedBy, func(set task.Set) error {
			_, err := out.Write(taskfile.New(set).Encode("jsonl"))
			return cmp.Or(err, ctx.Err())
		}), out.Flush())
	case f.slurm:
		array, merge, err := folder.Submit(ctx, min(f.shards, folder.Parts()), sbatch)
		if err == nil {
			fmt.Fprintf(a.stdout, "Submitted the shards as job %s. Job %s then writes %s.\n", array, merge, results)
		}
		return err
	}
	if err := a.work(ctx, folder, shard, f.jobs); err != nil {
		return fmt.Errorf("%w. Finished parts are saved, and the same command goes on from them", err)
	}
	if f.shard != "" {
		fmt.Fprintf(a.stdout, "Shard %s is done. Run the command without --shard to merge.\n", f.shard)
		return nil
	}
	if err = folder.Merge(); err == nil {
		fmt.Fprintf(a.stdout, "Wrote %s, with further tables and the plots beside it.\n", results)
	}
	return err
}

func (a *app) work(ctx context.Context, folder *experiment.Folder, shard experiment.Shard, jobs int) error {
	missing, err := folder.Missing(shard)
	if err != nil || missing == 0 {
		return err
	}
	if given, err := strconv.Atoi(os.Getenv("SLURM_CPUS_ON_NODE")); jobs == 0 && err == nil && given <= maxJobs {
		jobs = given // A job may see more cores than it was given.
	}
	// The live heap is mostly tiny, and collecting it often would take a core.
	defer debug.SetGCPercent(debug.SetGCPercent(800))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(2 << 30))

	progress := func(int64) {}
	if file, ok := a.stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		bar := progressbar.NewOptions64(missing, progressbar.OptionSetWriter(file), progressbar.OptionShowCount(), progressbar.OptionSetDescription("sets"),
			progressbar.OptionThrottle(200*time.Millisecond), progressbar.OptionSetRenderBlankState(true), progressbar.OptionSetWidth(30))
		defer fmt.Fprintln(file)
		progress = func(sets int64) { _ = bar.Add64(sets) } // A bar that cannot be drawn stops nothing.
	} else {
		a.note("%d sets to do", missing)
	}
	return folder.Run(ctx, shard, jobs, progress)
}
