// Command campaign checks every test and search against the explorer. It fails
// if one accepts a set that can miss, or if the printed Theorem 2 never does.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"runtime/debug"

	"mcsched/internal/study/campaign"
)

// gcPercent trades memory for time: the explorer makes much garbage, and keeps little.
const gcPercent = 400

func main() {
	log.SetFlags(0)
	sets := flag.Int("sets", 1_000_000, "how many sets to visit")
	timeModel := flag.String("time", "continuous", "time model: continuous or discrete")
	seed := flag.Uint64("seed", 1, "seed")
	jobs := flag.Int("jobs", 0, "cores to use (default: all)")
	large := flag.Bool("large", false, "simulate accepted sets of 10 to 50 tasks in nanoseconds instead")
	flag.Parse()
	debug.SetGCPercent(gcPercent)
	if *timeModel != "continuous" && *timeModel != "discrete" {
		log.Fatalf("--time %q is unknown; use continuous or discrete", *timeModel)
	}

	if *large {
		runLarge(*sets, *seed, *jobs)
		return
	}
	config := campaign.Standard(*sets, *timeModel == "continuous")
	config.Seed = *seed
	config.Workers = *jobs
	runSmall(config)
}

func runLarge(sets int, seed uint64, workers int) {
	summary, err := campaign.RunLarge(context.Background(), sets, seed, workers)
	fmt.Print(summary)
	if err != nil || len(summary.Faults) > 0 {
		log.Fatal("failed: ", err)
	}
}

func runSmall(config campaign.Config) {
	summary, err := campaign.Run(context.Background(), config)
	fmt.Print(summary)
	switch {
	case err != nil:
		log.Fatal(err)
	case len(summary.Faults) > 0:
		log.Fatal("unsound")
	case summary.PrintedWrong == 0:
		log.Fatal("too weak: the printed Theorem 2 was not caught; use more sets")
	}
}
