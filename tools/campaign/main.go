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
	generalPerReport          = 500_000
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
	sets := flag.Int("sets", 1_000_000, "how many sets to visit; with --overheads or --general, "+
		"to accept and explore; with --hard, in each row")
	timeModel := flag.String("time", "continuous", "time model: continuous or discrete")
	seed := flag.Uint64("seed", 1, "seed")
	jobs := flag.Int("jobs", 0, "cores to use (default: all)")
	large := flag.Bool("large", false, "simulate accepted sets of 10 to 50 tasks in nanoseconds instead")
	overheads := flag.Bool("overheads", false, "explore sets that are only just accepted with overheads instead")
	general := flag.Bool("general", false, "explore real systems that are only just accepted instead; "+
		"takes --overheads too")
	hard := flag.Bool("hard", false, "count the hard real systems that the default accepts instead, in discrete time")
	flag.Parse()
	debug.SetGCPercent(gcPercent)
	if *timeModel != "continuous" && *timeModel != "discrete" {
		log.Fatalf("--time %q is unknown; use continuous or discrete", *timeModel)
	}

	config := campaign.Standard(*sets, *timeModel == "continuous")
	config.Seed = *seed
	config.Workers = *jobs
	ctx := context.Background()
	switch {
	case count(*large, *overheads || *general, *hard) > 1:
		log.Fatal("--large, --overheads, --general and --hard are different campaigns; " +
			"give one, or --general with --overheads")
	case *hard && config.Continuous:
		log.Fatal("--hard needs an exact answer for each set; add --time discrete")
	case *hard:
		finish(campaign.RunHard(ctx, config))
	case *general && *overheads:
		report := newReporter[*campaign.GeneralSummary](*sets, generalOverheadsPerReport)
		finish(campaign.RunGeneralWithOverheads(ctx, config, report))
	case *general:
		finish(campaign.RunGeneral(ctx, config, newReporter[*campaign.GeneralSummary](*sets, generalPerReport)))
	case *large:
		finish(campaign.RunLarge(ctx, *sets, *seed, *jobs))
	case *overheads:
		finish(campaign.RunOverheads(ctx, config, newReporter[*campaign.OverheadSummary](*sets, overheadsPerReport)))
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
func newReporter[S interface{ Sets() int }](sets, setsPerReport int) func(S) {
	next := setsPerReport
	return func(soFar S) {
		if soFar.Sets() >= next && soFar.Sets() < sets {
			log.Print("so far: ", soFar)
			next += setsPerReport
		}
	}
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
