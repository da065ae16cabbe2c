// Package experiment measures how many random task sets each algorithm accepts.
// Work is cut into parts that are saved one by one, so any number of processes
// can do them in any order, and the tables come out the same.
package experiment

import (
	"embed"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/yamltree"
	"mcsched/internal/study/generate"
	"mcsched/task"
)

// FormatVersion is that of an experiment's file and of its folder.
const FormatVersion = 1

const (
	maxSets   = 1_000_000_000
	maxPoints = 10_000
	maxPanels = 100
)

//go:embed builtin/*.yaml
var builtin embed.FS

// BuiltinNames lists the built-in experiments.
var BuiltinNames = []string{"paper-uniform", "paper-skewed", "paper-exhaustive", "realistic"}

// Builtin returns the file of a built-in experiment.
func Builtin(name string) ([]byte, bool) {
	data, err := builtin.ReadFile("builtin/" + name + ".yaml")
	return data, err == nil
}

// Spec is an experiment's settings.
type Spec struct {
	// Sets is the number at each point.
	Sets       int64
	Seed       uint64
	Time       mcsched.TimeModel
	Effort     int64
	Recipe     generate.Settings
	Sweep      []Axis
	Algorithms []string
}

// Axis is a swept parameter.
type Axis struct {
	Name   string
	Values []string
}

// Parse reads an experiment's file. [Spec.Plan] checks the values.
func Parse(data []byte) (*Spec, error) {
	root, err := yamltree.Parse(data)
	if err != nil {
		return nil, err
	}
	if root.Kind != yamltree.Map {
		return nil, errors.New("an experiment has keys such as recipe, sweep and algorithms; see one with: mcsched experiment realistic --print")
	}
	s := &Spec{Sets: 1000, Seed: 1, Time: mcsched.Continuous, Effort: 1, Recipe: generate.Settings{}}
	for k, key := range root.Keys {
		if err := s.set(key, root.Items[k]); err != nil {
			return nil, &yamltree.Error{Line: root.Items[k].Line, Cause: fmt.Sprintf("%.40s: %v", key, err)}
		}
	}
	return s, nil
}

func (s *Spec) set(key string, value *yamltree.Node) (err error) {
	switch key {
	case "format_version":
		if value.Flat() != strconv.Itoa(FormatVersion) {
			return fmt.Errorf("this release reads version %d; use a newer mcsched", FormatVersion)
		}
	case "sets":
		s.Sets, err = strconv.ParseInt(value.Flat(), 10, 64)
	case "effort":
		s.Effort, err = strconv.ParseInt(value.Flat(), 10, 64)
	case "seed":
		s.Seed, err = strconv.ParseUint(value.Flat(), 10, 64)
	case "time":
		s.Time = mcsched.TimeModel(value.Flat())
	case "algorithms":
		s.Algorithms = list(value)
	case "recipe", "sweep":
		if value.Kind != yamltree.Map {
			return errors.New("write one parameter a line below it, such as \"load: 0.9\"")
		}
		for k, name := range value.Keys {
			if name = strings.ReplaceAll(name, "-", "_"); key == "recipe" {
				s.Recipe[name] = value.Items[k].Flat()
			} else {
				s.Sweep = append(s.Sweep, Axis{name, list(value.Items[k])})
			}
		}
	default:
		return errors.New("unknown key; use sets, seed, time, effort, recipe, sweep or algorithms")
	}
	if err != nil {
		return fmt.Errorf("%.40q is not a whole number", value.Flat())
	}
	return nil
}

func list(node *yamltree.Node) (values []string) {
	if node.Kind != yamltree.List {
		return []string{node.Flat()}
	}
	for _, item := range node.Items {
		values = append(values, item.Flat())
	}
	return values
}

// canonical writes a value one way, so that 0.50 and 0.5 are the same setting.
func canonical(value string) string {
	if t, err := task.ParseTime(value); err == nil {
		return t.String()
	}
	return value
}

// Point is one recipe of the sweep.
type Point struct {
	// Values are those of the axes.
	Values []string
	Recipe generate.Recipe
}

// Plan is a checked experiment.
type Plan struct {
	Spec
	// Points go through the last axis fastest.
	Points  []Point
	Methods []*engine.Method
	// Text is the settings in full, written one way.
	Text string
}

// Plan checks the settings, and draws one set at each point to see that its recipe can be met.
func (s Spec) Plan() (*Plan, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	p := &Plan{Spec: s, Points: []Point{{}}}
	for _, name := range s.Algorithms {
		method, err := engine.Algorithms.Find(name)
		if err != nil {
			return nil, err
		}
		p.Methods = append(p.Methods, method)
	}
	for _, axis := range s.Sweep {
		var points []Point
		for _, point := range p.Points {
			for _, value := range axis.Values {
				points = append(points, Point{Values: append(slices.Clone(point.Values), value)})
			}
		}
		if p.Points = points; len(points) > maxPoints || len(points) > maxPanels*len(axis.Values) {
			return nil, fmt.Errorf("the sweep is too large; use at most %d points, in %d plots", maxPoints, maxPanels)
		}
	}
	for i := range p.Points {
		point, settings := &p.Points[i], maps.Clone(s.Recipe)
		for k, axis := range s.Sweep {
			settings[axis.Name] = point.Values[k]
		}
		var err error
		if point.Recipe, err = settings.Recipe(); err == nil {
			_, err = point.Recipe.Draw(s.Seed, 0)
		}
		if err != nil {
			return nil, fmt.Errorf("at %s: %w", p.Label(point.Values), err)
		}
	}
	p.Text = s.text()
	return p, nil
}

func distinct(values []string) bool {
	return len(values) > 0 && !slices.Contains(values, "") && len(slices.Compact(slices.Sorted(slices.Values(values)))) == len(values)
}

func (s *Spec) check() error {
	names := make([]string, len(s.Sweep))
	s.Sweep = slices.Clone(s.Sweep)
	for k := range s.Sweep {
		axis := &s.Sweep[k]
		names[k], axis.Values = axis.Name, slices.Clone(axis.Values)
		for i, value := range axis.Values {
			axis.Values[i] = canonical(value)
		}
		if _, fixed := s.Recipe[axis.Name]; fixed || axis.Name == "generator" || !distinct(axis.Values) {
			return fmt.Errorf("sweep: %.40s needs a list of different values, and must not be the generator or be in the recipe too", axis.Name)
		}
	}
	switch {
	case s.Sets < 1 || s.Sets > maxSets:
		return fmt.Errorf("%d sets is out of range; use 1 to %d", s.Sets, maxSets)
	case s.Effort < 1 || s.Effort > mcsched.MaxEffort:
		return fmt.Errorf("effort %d is out of range; use 1 to %d", s.Effort, mcsched.MaxEffort)
	case s.Time != mcsched.Continuous && s.Time != mcsched.Discrete:
		return fmt.Errorf("time model %.40q is unknown; use continuous or discrete", s.Time)
	case !distinct(s.Algorithms):
		return errors.New("algorithms: list some, each once, such as [window, ecdf]")
	case !distinct(names):
		return errors.New("sweep: give a parameter to vary, each once, such as \"load: [0.8, 0.9]\"")
	}
	return nil
}

// Label names values of the first axes.
func (s Spec) Label(values []string) string {
	parts := make([]string, len(values))
	for k, value := range values {
		parts[k] = s.Sweep[k].Name + " = " + value
	}
	return strings.Join(parts, ", ")
}

// text needs settings that have been checked, and so are plain words and numbers.
func (s Spec) text() string {
	var text strings.Builder
	fmt.Fprintf(&text, "format_version: %d\nsets: %d\nseed: %d\ntime: %s\neffort: %d\nrecipe:\n", FormatVersion, s.Sets, s.Seed, s.Time, s.Effort)
	recipe, _ := s.Recipe.Complete()
	for _, axis := range s.Sweep {
		delete(recipe, axis.Name)
	}
	for _, key := range slices.Sorted(maps.Keys(recipe)) {
		fmt.Fprintf(&text, "  %s: %s\n", key, canonical(recipe[key]))
	}
	text.WriteString("sweep:\n")
	for _, axis := range s.Sweep {
		fmt.Fprintf(&text, "  %s: [%s]\n", axis.Name, strings.Join(axis.Values, ", "))
	}
	fmt.Fprintf(&text, "algorithms: [%s]\n", strings.Join(s.Algorithms, ", "))
	return text.String()
}
