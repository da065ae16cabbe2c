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
	// setsPerReport is about a minute's worth, in discrete time with overheads.
	setsPerReport = 50_000
)

// summary is what any campaign saw.
type summary interface {
	fmt.Stringer
	// Err says why the campaign has failed, or is nil.
	Err() error
}

func main() {
	log.SetFlags(0)
	sets := flag.Int("sets", 1_000_000, "how many sets to visit; with --overheads, to accept and explore")
	timeModel := flag.String("time", "continuous", "time model: continuous or discrete")
	seed := flag.Uint64("seed", 1, "seed")
	jobs := flag.Int("jobs", 0, "cores to use (default: all)")
	large := flag.Bool("large", false, "simulate accepted sets of 10 to 50 tasks in nanoseconds instead")
	overheads := flag.Bool("overheads", false, "explore sets that are only just accepted with overheads instead")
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
	case *large && *overheads:
		log.Fatal("--large and --overheads are different campaigns; give one")
	case *large:
		finish(campaign.RunLarge(ctx, *sets, *seed, *jobs))
	case *overheads:
		finish(campaign.RunOverheads(ctx, config, newReporter(*sets)))
	default:
		finish(campaign.Run(ctx, config))
	}
}

// newReporter returns a function that now and then writes the summary so far to standard error.
func newReporter(sets int) func(*campaign.OverheadSummary) {
	next := setsPerReport
	return func(soFar *campaign.OverheadSummary) {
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
