package generate

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"mcsched/internal/model"
	"mcsched/task"
)

// Settings is a recipe as text, from flags or from an experiment's file.
type Settings map[string]string

// Parameter describes a key of Settings.
type Parameter struct{ Name, Usage string }

// Parameters lists every key.
var Parameters = []Parameter{
	{"generator", "paper (the default), ekberg-yi, uunifast or automotive"},
	{"load", "paper: the bound on each mode's load"},
	{"band", "paper: keep only sets with a load within this much of the bound"},
	{"deadlines", "paper: uniform, or skewed to the upper half for HI tasks"},
	{"utilisation", "of LO mode; for ekberg-yi, the mean of both modes'"},
	{"tasks", "how many tasks; for paper, 0 means as many as fit"},
	{"hi_share", "the share of HI tasks"},
	{"min_factor", "the least HI budget, over the LO budget"},
	{"max_factor", "the largest HI budget, over the LO budget"},
	{"min_deadline", "deadlines start this far from the budget to the period; 1 makes them the period"},
	{"min_period", "the shortest period"},
	{"max_period", "the longest period"},
	{"max_budget", "ekberg-yi: the largest LO budget"},
	{"granularity", "uunifast: periods are multiples of it"},
	{"unit", "uunifast, automotive: the unit of every time, us or ns"},
}

// Defaults gives, for each generator, its parameters and their defaults.
var Defaults = map[string]Settings{
	"paper":     {"load": "0.9", "band": "0", "deadlines": "uniform", "tasks": "0", "hi_share": "0.5", "min_period": "5", "max_period": "100"},
	"ekberg-yi": {"utilisation": "0.8", "hi_share": "0.5", "max_factor": "4", "max_budget": "10", "max_period": "200"},
	"uunifast": {
		"utilisation": "0.8", "tasks": "20", "hi_share": "0.5", "min_factor": "2", "max_factor": "2", "min_deadline": "1",
		"min_period": "10ms", "max_period": "1s", "granularity": "1", "unit": "us",
	},
	"automotive": {"utilisation": "0.8", "tasks": "20", "hi_share": "0.5", "min_factor": "2", "max_factor": "2", "min_deadline": "1", "unit": "us"},
}

// automotiveShares is the percentage of runnables at each period in ms (Kramer,
// Ziegenbein and Hamann, WATERS 2015), without the angle-synchronous ones.
var automotiveShares = [][2]Time{{1, 3}, {2, 2}, {5, 2}, {10, 25}, {20, 25}, {50, 3}, {100, 20}, {200, 1}, {1000, 4}}

// Drawer draws numbered sets.
type Drawer interface {
	Draw(seed, k uint64) (model.Set, error)
}

// Recipe is a checked generator, and the unit of its times.
type Recipe struct {
	Drawer
	Unit task.Unit
}

// Complete returns the settings with the generator's defaults filled in.
func (s Settings) Complete() (Settings, error) {
	name := cmp.Or(s["generator"], "paper")
	defaults, ok := Defaults[name]
	if !ok {
		return nil, fmt.Errorf("generator %.40q is unknown; use one of %s", name, strings.Join(slices.Sorted(maps.Keys(Defaults)), ", "))
	}
	complete := maps.Clone(defaults)
	complete["generator"] = name
	for _, key := range slices.Sorted(maps.Keys(s)) {
		if _, known := complete[key]; !known {
			return nil, fmt.Errorf("the generator %s has no parameter %.40q; it has %s", name, key, strings.Join(slices.Sorted(maps.Keys(defaults)), ", "))
		}
		complete[key] = s[key]
	}
	return complete, nil
}

// Recipe checks the settings.
func (s Settings) Recipe() (Recipe, error) {
	complete, err := s.Complete()
	if err != nil {
		return Recipe{}, err
	}
	r := &reader{settings: complete}
	var drawer Drawer
	switch complete["generator"] {
	case "paper":
		drawer = r.paper()
	case "ekberg-yi":
		drawer = r.ekbergYi()
	default:
		drawer = r.uunifast()
	}
	return Recipe{drawer, r.unit}, r.err
}

// reader remembers the first fault.
type reader struct {
	settings Settings
	unit     task.Unit
	err      error
}

func (r *reader) require(holds bool, remedy string) {
	if !holds && r.err == nil {
		r.err = errors.New("the recipe cannot be met: " + remedy)
	}
}

// scaled reads a value times 10^places, which must be whole and in range.
func (r *reader) scaled(key string, unit task.Unit, places int, low, high int64, expected string) int64 {
	t, err := task.ParseTimeIn(r.settings[key], unit)
	if value := t.Shift(places).Rat(); err == nil && (t.Unit() == task.Tick) == (unit == task.Tick) && value.IsInt() &&
		value.Cmp(big.NewRat(low, 1)) >= 0 && value.Cmp(big.NewRat(high, 1)) <= 0 {
		return value.Num().Int64()
	}
	r.err = cmp.Or(r.err, fmt.Errorf("%s is %.40q; use %s", key, r.settings[key], expected))
	return low
}

func (r *reader) ratio(key string, low, high Ratio) Ratio {
	expected := fmt.Sprintf("a number from %g to %g, with at most six places", float64(low)/1e6, float64(high)/1e6)
	return Ratio(r.scaled(key, task.Tick, 6, int64(low), int64(high), expected))
}

func (r *reader) count(key string, low, high int64) Time {
	return Time(r.scaled(key, task.Tick, 0, low, high, fmt.Sprintf("a whole number from %d to %d", low, high)))
}

func (r *reader) time(key string) Time {
	return Time(r.scaled(key, r.unit, -r.unit.Exponent(), 1, 1e13, fmt.Sprintf("a whole number of %s, from 1 to 1e13", r.unit)))
}

func (r *reader) paper() Paper {
	p := Paper{
		Load: r.ratio("load", 20_000, One), Band: r.ratio("band", 0, One), HIShare: r.ratio("hi_share", 0, One), Tasks: int(r.count("tasks", 0, 50)),
		Skewed: r.settings["deadlines"] == "skewed", MinPeriod: r.count("min_period", 4, 1e9), MaxPeriod: r.count("max_period", 4, 1e9),
	}
	r.require(p.Skewed || r.settings["deadlines"] == "uniform", "deadlines must be uniform or skewed")
	r.require(p.MinPeriod <= p.MaxPeriod, "min_period exceeds max_period")
	r.require(Time(p.Tasks)*Time(One) <= Time(p.Load)*min(50, p.MaxPeriod), "so many tasks always exceed the load; use fewer, or raise it")
	return p
}

func (r *reader) ekbergYi() EkbergYi {
	e := EkbergYi{
		Utilisation: r.ratio("utilisation", 1, 995_000), HIShare: r.ratio("hi_share", 1, One-1), MaxFactor: r.ratio("max_factor", One, 1000*One),
		MaxBudget: r.count("max_budget", 1, 1e6), MaxPeriod: r.count("max_period", 1, 1e9),
	}
	r.require(e.MaxFactor.of(e.MaxBudget) <= e.MaxPeriod, "max_factor times max_budget exceeds max_period; raise that")
	r.require(e.MaxPeriod <= 2000*e.MaxBudget, "sets would have too many tasks; keep max_period within 2000 times max_budget")
	return e
}

func (r *reader) uunifast() UUniFast {
	r.unit, _ = task.ParseUnit(r.settings["unit"])
	r.require(r.unit == task.Microsecond || r.unit == task.Nanosecond, "unit must be us or ns")
	u := UUniFast{
		Tasks: int(r.count("tasks", 1, task.MaxTasks)), Utilisation: r.ratio("utilisation", 1, 2*One), HIShare: r.ratio("hi_share", 0, One),
		MinFactor: r.ratio("min_factor", One, 1000*One), MaxFactor: r.ratio("max_factor", One, 1000*One), MinDeadline: r.ratio("min_deadline", 0, One),
	}
	r.require(u.MinFactor <= u.MaxFactor, "min_factor exceeds max_factor; set both")
	if r.settings["generator"] == "automotive" {
		millisecond := Time(1000)
		if r.unit == task.Nanosecond {
			millisecond *= 1000
		}
		for _, share := range automotiveShares {
			u.Periods = append(u.Periods, slices.Repeat([]Time{share[0] * millisecond}, int(share[1]))...)
		}
		return u
	}
	u.MinPeriod, u.MaxPeriod, u.Granularity = r.time("min_period"), r.time("max_period"), r.time("granularity")
	r.require(u.MinPeriod <= u.MaxPeriod, "min_period exceeds max_period")
	r.require(u.MinPeriod%u.Granularity == 0 && u.MaxPeriod%u.Granularity == 0, "granularity must divide min_period and max_period")
	return u
}
