package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/go-json-experiment/json/v1"
)

// setsOfARecipe is how many tight sets of 24 tasks each recipe gives.
const setsOfARecipe = 5

// margins times margin or report. For margin it also compares the figures.
func (b *bench) margins(command string) error {
	paths := []string{filepath.Join("examples", "drone.csv")}
	for _, kind := range [][2]string{{"industrial", industrial}, {"round", roundPeriods}} {
		tight, err := b.tightSets(kind[0], kind[1], 24, setsOfARecipe)
		if err != nil {
			return err
		}
		paths = append(paths, tight...)
	}
	oldStart, nowStart, err := b.both("--version")
	if err != nil {
		return err
	}

	b.row("set", "release", "now", "ratio", "less starting up", "MB", "factors", "worst limit", "median", "2% worse")
	for _, path := range append(paths, shared("slow/tight-50.csv")...) {
		old, now, err := b.both(b.arguments(command, path)...)
		if err != nil {
			return err
		}
		net := ratio(old.took-oldStart.took, now.took-nowStart.took)
		cells := []any{filepath.Base(path), old.took, now.took, ratio(old.took, now.took), net, now.megabytes}
		if command == "margin" {
			figures, err := compareFigures(old.output, now.output)
			if err != nil {
				return err
			}
			cells = append(cells, figures...)
		}
		b.row(cells...)
	}
	return nil
}

func (b *bench) arguments(command, path string) []string {
	if command == "report" {
		return []string{command, path, "-o", b.path("page.html")}
	}
	return []string{command, path, "--json"}
}

// large sets the time for 200 tasks beside the release's for 50.
func (b *bench) large() error {
	b.row("command", "set", "release on tight-50.csv", "now", "ratio", "MB")
	for _, command := range []string{"margin", "report"} {
		for _, yardstick := range shared("slow/tight-50.csv") {
			old, err := b.old.time(b.arguments(command, yardstick)...)
			if err != nil {
				return err
			}
			for _, path := range shared("slow/easy-200.csv", "slow/tight-200.csv") {
				now, err := b.now.time(b.arguments(command, path)...)
				if err != nil {
					return err
				}
				b.row(command, filepath.Base(path), old.took, now.took, ratio(old.took, now.took), now.megabytes)
			}
		}
	}
	return nil
}

// growth times margin on one industrial set of each size.
func (b *bench) growth() error {
	b.row("tasks", "margin", "MB")
	for _, tasks := range []int{100, 200, 500, 1000} {
		paths, err := b.tightSets("industrial", industrial, tasks, 1)
		if err != nil {
			return err
		}
		for _, path := range paths {
			now, err := b.now.time(b.arguments("margin", path)...)
			if err != nil {
				return err
			}
			b.row(tasks, now.took, now.megabytes)
		}
	}
	return nil
}

// figures are those of margin --json that the release has too.
type figures struct {
	All    float64 `json:"all_budgets"`
	HI     float64 `json:"hi_budgets"`
	Limits []struct {
		BudgetLO struct{ Value float64 } `json:"max_wcet_lo"`
		BudgetHI struct{ Value float64 } `json:"max_wcet_hi"`
		Period   struct{ Value float64 } `json:"min_period"`
	}
}

// tolerance is how much of the release's a limit must reach.
const tolerance = 0.98

// compareFigures returns, as ratios to the release's in which more is better: the worse of the two
// factors, the worst limit and the median one. Last comes how many limits fall short of the tolerance.
func compareFigures(oldJSON, nowJSON []byte) ([]any, error) {
	var old, now figures
	if err := errors.Join(json.Unmarshal(oldJSON, &old), json.Unmarshal(nowJSON, &now)); err != nil {
		return nil, err
	}
	if len(now.Limits) != len(old.Limits) || len(old.Limits) == 0 {
		return nil, fmt.Errorf("the release gives %d limits, and the program %d", len(old.Limits), len(now.Limits))
	}
	var gains []float64
	for i, was := range old.Limits {
		is := now.Limits[i]
		gains = append(gains, is.BudgetLO.Value/was.BudgetLO.Value, was.Period.Value/is.Period.Value)
		if was.BudgetHI.Value > 0 {
			gains = append(gains, is.BudgetHI.Value/was.BudgetHI.Value)
		}
	}
	slices.Sort(gains)
	short, _ := slices.BinarySearch(gains, tolerance)
	show := func(gain float64) string { return fmt.Sprintf("%.3f", gain) }
	factors := min(now.All/old.All, now.HI/old.HI)
	return []any{show(factors), show(gains[0]), show(gains[len(gains)/2]), fmt.Sprint(short, " of ", len(gains))}, nil
}
