package cli

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/study/partition"
	"mcsched/task"
)

// fewestCores is the value of --cores that asks for them.
const fewestCores = "auto"

var errPlacingOneProcessor = errors.New("--cores cannot go with --processor, which hides the tasks of the other " +
	"cores; empty the processor of the tasks that may move, and leave out --processor, or write its tasks to " +
	"a file of their own with convert --processor, and place that with --ignore-column processor")

// placeFlags ask analyze to place the tasks.
type placeFlags struct {
	cores string
	how   mcsched.PlaceOptions
}

func (f *placeFlags) add(command *cobra.Command) {
	choiceFlag(command, &f.cores, "cores",
		"place the tasks on `N` identical cores, or on the fewest for auto", fewestCores)
	choiceFlag(command, &f.how.Placement, "placement",
		"how --cores places them: see above (default "+mcsched.Placements()[0]+")", mcsched.Placements()...)
}

// describePlacements lists them for the help.
func describePlacements() string {
	var list strings.Builder
	for _, strategy := range partition.Strategies {
		list.WriteString(helpEntry(strategy.Name, strategy.Summary))
	}
	return list.String()
}

// parse reads the flags, and reports whether they ask for a placement.
func (f *placeFlags) parse(command *cobra.Command) (placing bool, err error) {
	if !command.Flags().Changed("cores") {
		if f.how.Placement != "" {
			return false, errors.New("--placement needs the cores to place on; add --cores N, or --cores auto")
		}
		return false, nil
	}
	if f.cores != fewestCores {
		f.how.Cores, err = strconv.Atoi(f.cores)
		if err != nil || f.how.Cores < 1 || f.how.Cores > task.MaxProcessors {
			return false, fmt.Errorf("--cores %.40q is no number of cores; use 1 to %d, or auto for the fewest",
				f.cores, task.MaxProcessors)
		}
	}
	return true, f.how.Validate()
}

// analyze places the set first, if that was asked for.
func (f *placeFlags) analyze(ctx context.Context, set task.Set, options mcsched.Options) (mcsched.Result, error) {
	if f.cores == "" {
		return mcsched.Analyze(ctx, set, options)
	}
	return mcsched.Place(ctx, set, options, f.how)
}
