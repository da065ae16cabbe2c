package experiment

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/study/acceptance"
	"mcsched/internal/study/generate"
	"mcsched/internal/study/parts"
	"mcsched/task"
)

// Limits on an experiment's size. More is taken for a slip.
const (
	maxSets   = 1_000_000_000
	maxPoints = 10_000
	maxPanels = 100 // Each is a pair of files too.
)

// Sets in a piece. A larger piece makes fewer files, and a smaller one loses less work
// when a run is stopped. Both numbers belong to the folder's format.
const (
	quickPiece = 500
	slowPiece  = 25
)

// plan is a valid experiment, laid out for work.
type plan struct {
	Experiment
	judges acceptance.Judges
	// points go through the last axis fastest.
	points []point
}

// point is one recipe of the sweep.
type point struct {
	// values has one for each axis.
	values []string
	source acceptance.Source
}

func (e Experiment) plan() (*plan, error) {
	if err := e.checkForm(); err != nil {
		return nil, err
	}
	p := &plan{Experiment: e}

	p.judges = acceptance.Judges{Discrete: e.Time == mcsched.Discrete, Effort: e.Effort}
	for _, name := range e.Algorithms {
		algorithm, err := acceptance.Find(name)
		if err != nil {
			return nil, err
		}
		p.judges.Algorithms = append(p.judges.Algorithms, algorithm)
	}

	all, err := combinations(e.Sweep)
	if err != nil {
		return nil, err
	}
	for _, values := range all {
		source, err := p.sourceAt(values)
		if err != nil {
			return nil, fmt.Errorf("at %s: %w", e.label(values), err)
		}
		p.points = append(p.points, point{values: values, source: source})
	}
	return p, nil
}

// checkForm finds the faults that show without a generator or an algorithm.
func (e Experiment) checkForm() error {
	var swept []string
	for _, axis := range e.Sweep {
		_, fixed := e.Recipe[axis.Name]
		if fixed || axis.Name == "generator" || !someAndDistinct(axis.canonicalValues()) {
			return fmt.Errorf("sweep: %.40s needs a list of different values, "+
				"and must not be the generator or be in the recipe too", axis.Name)
		}
		swept = append(swept, axis.Name)
	}
	switch {
	case e.Sets < 1 || e.Sets > maxSets:
		return fmt.Errorf("%d sets is out of range; use 1 to %d", e.Sets, maxSets)
	case e.Effort < 1 || e.Effort > mcsched.MaxEffort:
		return fmt.Errorf("effort %d is out of range; use 1 to %d", e.Effort, mcsched.MaxEffort)
	case e.Time != mcsched.Continuous && e.Time != mcsched.Discrete:
		return fmt.Errorf("time model %.40q is unknown; use continuous or discrete", e.Time)
	case !someAndDistinct(e.Algorithms):
		return errors.New("algorithms: list some, each once, such as [window, ecdf]")
	case !someAndDistinct(swept):
		return errors.New(`sweep: give a parameter to vary, each once, such as "load: [0.8, 0.9]"`)
	}
	return nil
}

// someAndDistinct reports whether there are values, with none empty or repeated.
func someAndDistinct(values []string) bool {
	seen := make(map[string]bool, len(values))
	for _, value := range values {
		if value == "" || seen[value] {
			return false
		}
		seen[value] = true
	}
	return len(values) > 0
}

// combinations returns every choice of one value from each axis.
func combinations(sweep []Axis) ([][]string, error) {
	all := [][]string{nil}
	for _, axis := range sweep {
		// If this axis is the last, each combination so far is a panel.
		if len(all) > maxPanels || len(all)*len(axis.Values) > maxPoints {
			return nil, fmt.Errorf("the sweep is too large; use at most %d points, in %d plots", maxPoints, maxPanels)
		}
		var longer [][]string
		for _, start := range all {
			for _, value := range axis.canonicalValues() {
				longer = append(longer, append(slices.Clone(start), value))
			}
		}
		all = longer
	}
	return all, nil
}

// settingsAt returns the recipe of one point.
func (e Experiment) settingsAt(values []string) generate.Settings {
	settings := generate.Settings{}
	maps.Copy(settings, e.Recipe)
	for k, axis := range e.Sweep {
		settings[axis.Name] = values[k]
	}
	return settings
}

// sourceAt returns the sets of one point. It draws the first, to see that the recipe can be met.
func (p *plan) sourceAt(values []string) (acceptance.Source, error) {
	recipe, err := p.settingsAt(values).Recipe()
	if err != nil {
		return acceptance.Source{}, err
	}
	if err := p.judges.Admit(recipe); err != nil {
		return acceptance.Source{}, err
	}
	if _, err := recipe.System(p.Seed, 0); err != nil {
		return acceptance.Source{}, err
	}
	return acceptance.Source{Label: p.label(values), Recipe: recipe, Seed: p.Seed}, nil
}

// label names values of the first axes, as in "tasks = 4, load = 0.9".
func (e Experiment) label(values []string) string {
	named := make([]string, len(values))
	for k, value := range values {
		named[k] = e.Sweep[k].Name + " = " + value
	}
	return strings.Join(named, ", ")
}

// layout cuts the work finer where a set takes long: under an exhaustive
// algorithm, with cores, or with times in us or ns, which run to many ticks.
func (p *plan) layout() parts.Layout {
	exhaustive := slices.ContainsFunc(p.judges.Algorithms, func(a acceptance.Algorithm) bool {
		return a.Method.Pace == engine.Exhaustive
	})
	recipe := p.points[0].source.Recipe

	layout := parts.Layout{Points: len(p.points), Sets: p.Sets, PieceSize: quickPiece}
	if exhaustive || recipe.Cores > 0 || recipe.Unit != task.Tick {
		layout.PieceSize = slowPiece
	}
	return layout
}

// proves reports whether what algorithm number a accepts is proved.
func (p *plan) proves(a int) bool {
	algorithm := p.judges.Algorithms[a]
	return !algorithm.IsBound() && algorithm.Method.Proves(p.Time == mcsched.Continuous)
}
