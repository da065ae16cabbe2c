package experiment

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"mcsched"
	"mcsched/internal/format/atomicfile"
	"mcsched/internal/present/plot"
)

const resultsFile = "results.csv"

// totals are one point's parts added up.
type totals struct {
	tasks, hiTasks, weight int64
	algorithms             []algorithmTotals
}

type algorithmTotals struct {
	accepted, undecided, weight, nanoseconds int64
	// only counts, for each algorithm, the sets that this one accepted and that one did not.
	only []int64
}

func (f *Folder) total(point int) (totals, error) {
	t := totals{algorithms: make([]algorithmTotals, len(f.Methods))}
	for a := range t.algorithms {
		t.algorithms[a].only = make([]int64, len(f.Methods))
	}
	for p := range f.piecesOf(point) {
		result, err := f.mustLoad(p)
		if err != nil {
			return t, err
		}
		t.tasks, t.hiTasks, t.weight = t.tasks+result.Tasks, t.hiTasks+result.HITasks, t.weight+result.Weight
		for a, mine := range result.Algorithms {
			sum := &t.algorithms[a]
			sum.weight, sum.nanoseconds = sum.weight+mine.Weight, sum.nanoseconds+mine.Nanoseconds
			sum.accepted += int64(strings.Count(mine.Verdicts, string(accepted)))
			sum.undecided += int64(strings.Count(mine.Verdicts, string(undecided)))
			for b, theirs := range result.Algorithms {
				for k := range len(mine.Verdicts) {
					if mine.Verdicts[k] == accepted && theirs.Verdicts[k] != accepted {
						sum.only[b]++
					}
				}
			}
		}
	}
	return t, nil
}

// wilson returns Wilson's 95% interval. The conversions forbid fused operations,
// which would round differently from one processor to another.
func wilson(successes, trials int64) (low, high float64) {
	const z = 1.959963984540054
	s, n := float64(successes), float64(trials)
	spread := float64(z * math.Sqrt(float64(s*(n-s))/n+z*z/4))
	return max(0, (s+z*z/2-spread)/(n+z*z)), min(1, (s+z*z/2+spread)/(n+z*z))
}

// proves reports whether what an algorithm accepts is proved.
func (f *Folder) proves(name string) bool {
	return name != "exhaustive-simulation" && (name != "exhaustive-exact" || f.Time == mcsched.Discrete)
}

// table is a CSV file whose rows start with values of the axes.
type table [][]string

func (f *Folder) newTable(axes int, columns ...string) *table {
	header := make([]string, axes)
	for k := range header {
		header[k] = f.Sweep[k].Name
	}
	return &table{append(header, columns...)}
}

func (t *table) add(values []string, cells ...any) {
	row := slices.Clone(values)
	for _, cell := range cells {
		if ratio, ok := cell.(float64); ok {
			cell = strconv.FormatFloat(ratio, 'f', 6, 64)
		}
		row = append(row, fmt.Sprint(cell))
	}
	*t = append(*t, row)
}

func (t *table) write(path string) error {
	var out bytes.Buffer
	return errors.Join(csv.NewWriter(&out).WriteAll(*t), atomicfile.Write(path, out.Bytes()))
}

func ratio(a, b int64) float64 { return float64(a) / float64(max(1, b)) }

// Merge writes the tables and plots of a finished experiment; results.csv comes last.
func (f *Folder) Merge() error {
	all := make([]totals, len(f.Points))
	for point := range all {
		var err error
		if all[point], err = f.total(point); err != nil {
			return err
		}
	}
	axes := len(f.Sweep)
	results := f.newTable(axes, "algorithm", "sets", "accepted", "rejected", "undecided", "ratio", "ci_low", "ci_high", "proved", "mean_tasks", "mean_hi_share")
	timings, differences := f.newTable(axes, "algorithm", "seconds", "microseconds_per_set"), f.newTable(axes, "accepted_by", "not_by", "sets")
	for point, t := range all {
		values := f.Points[point].Values
		for a, name := range f.Algorithms {
			sum := t.algorithms[a]
			low, high := wilson(sum.accepted, f.Sets)
			results.add(values, name, f.Sets, sum.accepted, f.Sets-sum.accepted-sum.undecided, sum.undecided,
				ratio(sum.accepted, f.Sets), low, high, f.proves(name), ratio(t.tasks, f.Sets), ratio(t.hiTasks, t.tasks))
			timings.add(values, name, ratio(sum.nanoseconds, 1e9), ratio(sum.nanoseconds, 1000*f.Sets))
			for b, other := range f.Algorithms {
				if a != b {
					differences.add(values, name, other, sum.only[b])
				}
			}
		}
	}
	in := func(name string) string { return filepath.Join(f.Path, name) }
	if err := errors.Join(f.weighted(all).write(in("weighted.csv")), timings.write(in("timings.csv")), differences.write(in("differences.csv")), f.plots(all)); err != nil {
		return err
	}
	leftovers, _ := filepath.Glob(filepath.Join(escapeGlob(f.Path), "parts", "*", atomicfile.Leftovers))
	for _, path := range leftovers {
		_ = os.Remove(path) // One that stays does no harm.
	}
	return results.write(in(resultsFile))
}

func escapeGlob(path string) string {
	return strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(path)
}

// panels calls visit with each run of points along the last axis, and the other axes' values.
func (f *Folder) panels(all []totals, visit func(values []string, along []totals)) {
	width := len(f.Sweep[len(f.Sweep)-1].Values)
	for first := 0; first < len(all); first += width {
		visit(f.Points[first].Values[:len(f.Sweep)-1], all[first:first+width])
	}
}

// weighted is Σ u·accepted / Σ u along the last axis, where u is a set's LO
// utilisation (Bastoni, Brandenburg and Anderson, OSPERT 2010).
func (f *Folder) weighted(all []totals) *table {
	t := f.newTable(len(f.Sweep)-1, "algorithm", "weighted_schedulability")
	f.panels(all, func(values []string, along []totals) {
		for a, name := range f.Algorithms {
			var passed, weight float64
			for _, point := range along {
				passed, weight = passed+float64(point.algorithms[a].weight), weight+float64(point.weight)
			}
			t.add(values, name, passed/weight)
		}
	})
	return t
}

func (f *Folder) plots(all []totals) error {
	axis := f.Sweep[len(f.Sweep)-1]
	figure := plot.Figure{XLabel: axis.Name, XValues: axis.Values}
	var names []string
	f.panels(all, func(values []string, along []totals) {
		panel := plot.Panel{Title: f.Label(values)}
		for a, name := range f.Algorithms {
			curve := plot.Curve{Name: name}
			if !f.proves(name) {
				curve.Name = strings.TrimPrefix(name, "exhaustive-") + " (unproved)"
			}
			for _, point := range along {
				low, high := wilson(point.algorithms[a].accepted, f.Sets)
				curve.Points = append(curve.Points, plot.Point{Y: ratio(point.algorithms[a].accepted, f.Sets), Low: low, High: high})
			}
			panel.Curves = append(panel.Curves, curve)
		}
		figure.Panels, names = append(figure.Panels, panel), append(names, "plot-"+strings.NewReplacer(" = ", "-", ", ", "-").Replace(panel.Title))
	})
	err := savePlot(figure, filepath.Join(f.Path, "plot"))
	for k := 0; len(names) > 1 && k < len(names) && err == nil; k++ {
		one := figure
		one.Panels = figure.Panels[k : k+1]
		err = savePlot(one, filepath.Join(f.Path, names[k]))
	}
	return err
}

// savePlot writes base.svg and base.pdf.
func savePlot(figure plot.Figure, base string) error {
	return errors.Join(
		atomicfile.Stream(base+".svg", figure.WriteSVG),
		atomicfile.Stream(base+".pdf", figure.WritePDF),
	)
}
