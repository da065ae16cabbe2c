package cli

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"mcsched/internal/engine/grid"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/study/generate"
	"mcsched/internal/work/batch"
)

// paperBand is what --band means without a value.
const paperBand = "0.025"

// joinBand lets --band stand alone or take its value after a space.
func joinBand(arguments []string) []string {
	if at := slices.Index(arguments, "--band"); at >= 0 && at+1 < len(arguments) {
		if _, err := strconv.ParseFloat(arguments[at+1], 64); err == nil {
			return slices.Concat(arguments[:at], []string{"--band=" + arguments[at+1]}, arguments[at+2:])
		}
	}
	return append([]string{}, arguments...)
}

func flagName(parameter string) string { return strings.ReplaceAll(parameter, "_", "-") }

func describeDefaults() string {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(generate.Defaults)) {
		fmt.Fprintf(&text, "\n  %-11s", name)
		for _, parameter := range generate.Parameters {
			if value, ok := generate.Defaults[name][parameter.Name]; ok {
				fmt.Fprintf(&text, " --%s %s", flagName(parameter.Name), value)
			}
		}
	}
	return text.String()
}

func (a *app) generate() *cobra.Command {
	var sets, first, seed uint64
	var jobs int
	command := &cobra.Command{
		Use:   "generate",
		Short: "Write random task sets as JSON Lines",
		Long: "Write random task sets as JSON Lines. Set number k depends only on the seed, the recipe and k.\n\n" +
			"Generators, with their parameters' defaults:" + describeDefaults(),
		Example: "  mcsched generate --sets 1000 --load 0.95 --band | mcsched compare - --time discrete\n" +
			"  mcsched generate --generator automotive --tasks 40 --sets 1",
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			settings := generate.Settings{}
			for _, parameter := range generate.Parameters {
				if flag := command.Flags().Lookup(flagName(parameter.Name)); flag.Changed {
					settings[parameter.Name] = flag.Value.String()
				}
			}
			recipe, err := settings.Recipe()
			if err != nil {
				return err
			}
			if sets == 0 || first+sets < first {
				return fmt.Errorf("--sets %d is out of range; use a positive number", sets)
			}
			if err := checkJobs(jobs); err != nil {
				return err
			}
			return a.writeSets(command.Context(), recipe, seed, first, first+sets, jobs)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Uint64Var(&sets, "sets", 10, "how many sets")
	flags.Uint64Var(&seed, "seed", 1, "seed")
	flags.Uint64Var(&first, "first", 0, "the number of the first set")
	flags.IntVar(&jobs, "jobs", 0, "cores to use (default: all)")
	for _, parameter := range generate.Parameters {
		flags.String(flagName(parameter.Name), "", parameter.Usage)
	}
	flags.Lookup("band").NoOptDefVal = paperBand
	return command
}

func (a *app) writeSets(ctx context.Context, recipe generate.Recipe, seed, first, end uint64, jobs int) error {
	type lines struct {
		text []byte
		err  error
	}
	return batch.Map(ctx, jobs, func(yield func(uint64) bool) {
		for k := first; yield(k) && end-k > chunkSets; k += chunkSets {
		}
	}, func(ctx context.Context, from uint64) (out lines) {
		for k := from; k-from < chunkSets && k < end && ctx.Err() == nil; k++ {
			tasks, err := recipe.Draw(seed, k)
			if err != nil {
				return lines{out.text, fmt.Errorf("set %d: %w", k, err)}
			}
			set := grid.ToSet(tasks, recipe.Unit)
			set.Name = fmt.Sprint("set ", k)
			out.text = append(out.text, taskfile.New(set).Encode("jsonl")...)
		}
		return out
	}, func(out lines) error {
		if _, err := a.stdout.Write(out.text); err != nil {
			return err
		}
		return out.err
	})
}
