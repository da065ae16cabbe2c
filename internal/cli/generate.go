package cli

import (
	"bytes"
	"context"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"mcsched/experiment"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/study/generate"
	"mcsched/internal/work/batch"
	"mcsched/internal/work/progress"
)

// paperBand is what --band means without a value.
const paperBand = "0.025"

// joinBand lets --band stand alone or take its value after a space.
// It never returns nil, for which cobra would read the process's own arguments.
func joinBand(arguments []string) []string {
	joined := append([]string{}, arguments...)
	at := slices.Index(joined, "--band")
	if at < 0 || at == len(joined)-1 {
		return joined
	}
	next := joined[at+1]
	if _, err := strconv.ParseFloat(next, 64); err != nil {
		return joined
	}
	return slices.Replace(joined, at, at+2, "--band="+next)
}

func flagName(parameter string) string { return strings.ReplaceAll(parameter, "_", "-") }

// describeDefaults lists each generator's parameters for the help.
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

// recipeParameters returns those of every generator, with their usage as a flag.
func recipeParameters() []generate.Parameter {
	all := slices.Concat(generate.Parameters, generate.CoreParameters)
	for _, p := range generate.GeneralParameters {
		switch {
		case p.InTicks != "":
			p.Usage += fmt.Sprintf(" (with --%s: %s, or %s ticks)", flagName(p.With), p.Default, p.InTicks)
		case p.With != "":
			p.Usage += fmt.Sprintf(" (with --%s: %s)", flagName(p.With), p.Default)
		}
		all = append(all, p.Parameter)
	}
	return all
}

type generateFlags struct {
	sets, first, seed uint64
	jobs              int
}

func (a *app) generate() *cobra.Command {
	var f generateFlags
	command := &cobra.Command{
		Use:   "generate",
		Short: "Write random task sets as JSON Lines",
		Long: "Write random task sets as JSON Lines. Set number k depends only on the seed, the recipe and k.\n\n" +
			"Generators, with their parameters' defaults:" + describeDefaults() + "\n\n" +
			"With --cores, loads are for each core, every task fits one core, and none is given a processor.\n" +
			"The flags from --long-share on add the features of real systems, and those from --levels on\n" +
			"more levels and degraded service, with any generator.",
		Example: "  mcsched generate --sets 1000 --load 0.95 --band | mcsched compare - --time discrete\n" +
			"  mcsched generate --generator automotive --tasks 40 --sets 1\n" +
			"  mcsched generate --generator uunifast --cores 4 --tasks 12 --utilisation 0.7\n" +
			"  mcsched generate --generator uunifast --jitter-share 0.5 --interrupts 5 --resources 10\n" +
			"  mcsched generate --generator uunifast --levels 4 --degraded-budget-share 1 --degraded-budget 0.3",
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return a.writeSets(&f, givenRecipe(command))
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Uint64Var(&f.sets, "sets", 10, "how many sets")
	flags.Uint64Var(&f.seed, "seed", 1, "seed")
	flags.Uint64Var(&f.first, "first", 0, "the number of the first set")
	flags.IntVar(&f.jobs, "jobs", 0, "cores to use (default: all)")
	for _, parameter := range recipeParameters() {
		flags.String(flagName(parameter.Name), "", parameter.Usage)
	}
	flags.Lookup("band").NoOptDefVal = paperBand
	return command
}

// givenRecipe returns the parameters whose flags were given.
func givenRecipe(command *cobra.Command) experiment.Recipe {
	recipe := experiment.Recipe{}
	for _, parameter := range recipeParameters() {
		flag := command.Flags().Lookup(flagName(parameter.Name))
		if flag.Changed {
			recipe[parameter.Name] = flag.Value.String()
		}
	}
	return recipe
}

func (f *generateFlags) validate() error {
	if f.sets == 0 || f.sets > math.MaxUint64-f.first {
		return fmt.Errorf("--sets %d is out of range; use a positive number", f.sets)
	}
	return checkJobs(f.jobs)
}

// setRange is the sets numbered first to first+count−1.
type setRange struct{ first, count uint64 }

// chunks cuts the range into a worker's portions.
func (r setRange) chunks() iter.Seq[setRange] {
	return func(yield func(setRange) bool) {
		for done := uint64(0); done < r.count; {
			chunk := setRange{first: r.first + done, count: min(chunkSets, r.count-done)}
			if !yield(chunk) {
				return
			}
			done += chunk.count
		}
	}
}

// drawnLines are a chunk's sets as JSON Lines, up to the first that could not be drawn.
type drawnLines struct {
	text []byte
	err  error
}

func (a *app) writeSets(f *generateFlags, recipe experiment.Recipe) error {
	generator, err := experiment.NewGenerator(recipe)
	if err != nil {
		return err
	}
	if err := f.validate(); err != nil {
		return err
	}

	counting, end := progress.Begin(a.ctx, "sets", int64(min(f.sets, math.MaxInt64)))
	defer end()
	written := 0
	draw := func(ctx context.Context, chunk setRange) drawnLines {
		return drawLines(ctx, generator, f.seed, chunk)
	}
	write := func(lines drawnLines) error {
		if _, err := a.stdout.Write(lines.text); err != nil {
			return err
		}
		written += bytes.Count(lines.text, []byte("\n"))
		return lines.err
	}
	all := setRange{first: f.first, count: f.sets}
	err = batch.Map(counting, f.jobs, all.chunks(), draw, write)
	if err != nil && a.ctx.Err() != nil {
		a.notePartial(written)
	}
	return err
}

func drawLines(ctx context.Context, generator *experiment.Generator, seed uint64, chunk setRange) drawnLines {
	var text []byte
	for k := range chunk.count {
		if err := ctx.Err(); err != nil {
			return drawnLines{text, err}
		}
		set, err := generator.Set(seed, chunk.first+k)
		if err != nil {
			return drawnLines{text, err}
		}
		text = append(text, taskfile.New(set).Encode("jsonl")...)
		progress.Advance(ctx, 1)
	}
	return drawnLines{text: text}
}
