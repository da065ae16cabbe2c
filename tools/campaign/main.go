// Command campaign checks every test and search against the explorer. It fails if one
// accepts a set that can miss, or if a method that is known to be unsound never does.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"runtime/debug"

	"mcsched/internal/study/campaign"
)

const (
	// gcPercent trades memory for time: the explorer makes much garbage, and keeps little.
	gcPercent = 400
	// These many sets are a minute or two's worth, in discrete time.
	overheadsPerReport        = 50_000
	generalPerReport          = 250_000
	generalOverheadsPerReport = 10_000
)

// summary is what any campaign saw.
type summary interface {
	fmt.Stringer
	// Err says why the campaign has failed, or is nil.
	Err() error
}

func main() {
	log.SetFlags(0)
	sets := flag.Int("sets", 1_000_000, "how many sets to visit; with --overheads, --general or --modes, "+
		"to accept and explore; with --hard, in each row")
	timeModel := flag.String("time", "continuous", "time model: continuous or discrete")
	seed := flag.Uint64("seed", 1, "seed")
	jobs := flag.Int("jobs", 0, "cores to use (default: all)")
	large := flag.Bool("large", false, "simulate accepted sets of 10 to 50 tasks in nanoseconds instead")
	overheads := flag.Bool("overheads", false, "explore sets that are only just accepted with overheads instead")
	general := flag.Bool("general", false, "explore real systems that are only just accepted instead; "+
		"takes --overheads too")
	modes := flag.Bool("modes", false, "the same for degraded service and more levels; takes --overheads too")
	hard := flag.Bool("hard", false, "count the hard systems that the default accepts instead, in discrete time")
	cores := flag.Bool("cores", false, "check placements on several cores instead; "+
		"with --hard, count the sets that each strategy places")
	rows := flag.String("rows", "", "with --general, --modes, --hard or --cores: "+
		"only the rows that have this in their name")
	lost := flag.Int("lost", 3, "with --hard: how many of each row's lost sets to list, with safe deadlines")
	flag.Parse()
	debug.SetGCPercent(gcPercent)
	if *timeModel != "continuous" && *timeModel != "discrete" {
		log.Fatalf("--time %q is unknown; use continuous or discrete", *timeModel)
	}

	config := campaign.Standard(*sets, *timeModel == "continuous")
	config.Seed = *seed
	config.Workers = *jobs
	config.Rows = *rows
	ctx := context.Background()
	switch {
	case count(*large, *general, *modes, *hard || *cores) > 1 || *overheads && (*large || *hard || *cores):
		log.Fatal("--large, --overheads, --general, --modes, --hard and --cores are different campaigns; " +
			"give one, or --overheads with --general or --modes, or --hard with --cores")
	case *cores && *hard:
		finish(campaign.RunPlacing(ctx, config))
	case *cores:
		finish(campaign.RunCores(ctx, config))
	case *hard && config.Continuous:
		log.Fatal("--hard needs an exact answer for each set; add --time discrete")
	case *hard:
		table, err := campaign.RunHard(ctx, config)
		table.ShownLosses = max(0, *lost)
		finish(table, err)
	case *general && *overheads:
		finish(campaign.RunGeneralWithOverheads(ctx, config, newLineReporter(*sets, generalOverheadsPerReport)))
	case *general:
		finish(campaign.RunGeneral(ctx, config, newLineReporter(*sets, generalPerReport)))
	case *modes && *overheads:
		finish(campaign.RunModesWithOverheads(ctx, config, newLineReporter(*sets, generalOverheadsPerReport)))
	case *modes:
		finish(campaign.RunModes(ctx, config, newLineReporter(*sets, generalPerReport)))
	case *large:
		finish(campaign.RunLarge(ctx, *sets, *seed, *jobs))
	case *overheads:
		report := newReporter(*sets, overheadsPerReport, (*campaign.OverheadSummary).String)
		finish(campaign.RunOverheads(ctx, config, report))
	default:
		finish(campaign.Run(ctx, config))
	}
}

func count(flags ...bool) int {
	given := 0
	for _, set := range flags {
		if set {
			given++
		}
	}
	return given
}

// newReporter returns a function that now and then writes the summary so far to standard error.
func newReporter[S interface{ Sets() int }](sets, setsPerReport int, words func(S) string) func(S) {
	next := setsPerReport
	return func(soFar S) {
		if soFar.Sets() >= next && soFar.Sets() < sets {
			log.Print("so far: ", words(soFar))
			next += setsPerReport
		}
	}
}

func newLineReporter(sets, setsPerReport int) func(*campaign.GeneralSummary) {
	return newReporter(sets, setsPerReport, (*campaign.GeneralSummary).Progress)
}

func finish(s summary, err error) {
	fmt.Print(s)
	if err == nil {
		err = s.Err()
	}
	if err != nil {
		log.Fatal(err)
	}
}
