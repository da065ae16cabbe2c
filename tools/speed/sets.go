package main

import (
	"bytes"
	"fmt"
	"os"
	"strings"

	"github.com/go-json-experiment/json/v1"
)

// Recipes for generate. Both have half of their tasks HI, and deadlines in the upper half of the period.
const (
	common       = "generate --generator uunifast --hi-share 0.5 --min-factor 1.2 --max-factor 2.8 --min-deadline 0.5 "
	industrial   = common + "--utilisation 0.88 --unit ns --min-period 1ms --max-period 1s"
	roundPeriods = common + "--utilisation 0.85 --unit us --min-period 10ms --max-period 200ms --granularity 1ms"

	// mostDraws is far more than any recipe needs for a few tight sets.
	mostDraws = 400
)

// tightSets writes the first sets of a recipe that the release proves, but not with plain EDF, and returns their paths.
func (b *bench) tightSets(label, recipe string, tasks, count int) ([]string, error) {
	isTight := func(v verdict) bool { return v.Verdict == "schedulable" && v.Algorithm == "window" }
	return b.setsWhere(isTight, label, recipe, tasks, count)
}

// verdict is what the release's analyze says.
type verdict struct{ Verdict, Algorithm string }

// setsWhere writes the first sets of a recipe whose verdict is wanted, and returns their paths.
func (b *bench) setsWhere(wanted func(verdict) bool, label, recipe string, tasks, count int) ([]string, error) {
	var paths []string
	for k := 0; len(paths) < count && k < mostDraws; k++ {
		drawn, err := b.now.once(strings.Fields(fmt.Sprintf("%s --tasks %d --sets 1 --first %d", recipe, tasks, k))...)
		if err != nil {
			return nil, err
		}
		path := b.path(fmt.Sprintf("%s-%d-%d.json", label, tasks, k))
		if err := os.WriteFile(path, bytes.TrimSpace(drawn.output), 0o666); err != nil {
			return nil, err
		}
		analysed, err := b.old.once("analyze", path, "--json")
		if err != nil {
			return nil, err
		}
		var result verdict
		if err := json.Unmarshal(analysed.output, &result); err != nil {
			return nil, err
		}
		if wanted(result) {
			paths = append(paths, path)
		}
	}
	return paths, nil
}
