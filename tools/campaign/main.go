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

func main() {
	log.SetFlags(0)
	sets := flag.Int("sets", 1_000_000, "how many sets to visit")
	timeModel := flag.String("time", "continuous", "time model: continuous or discrete")
	seed := flag.Uint64("seed", 1, "seed")
	jobs := flag.Int("jobs", 0, "cores to use (default: all)")
	large := flag.Bool("large", false, "simulate accepted sets of 10 to 50 tasks in nanoseconds instead")
	flag.Parse()
	debug.SetGCPercent(400)
	if *timeModel != "continuous" && *timeModel != "discrete" {
		log.Fatalf("--time %q is unknown; use continuous or discrete", *timeModel)
	}
	if *large {
		summary, err := campaign.RunLarge(context.Background(), *sets, *seed, *jobs)
		if fmt.Print(summary); err != nil || len(summary.Faults) > 0 {
			log.Fatal("failed: ", err)
		}
		return
	}
	config := campaign.Standard(*sets, *timeModel == "continuous")
	config.Seed, config.Workers = *seed, *jobs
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
