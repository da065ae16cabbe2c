package report

import (
	"fmt"
	"slices"

	"mcsched"
	"mcsched/task"
)

// widestLoad is where the bars end, so that one gross overload does not shrink all the others to nothing.
const widestLoad = 2.0

// overview is the table of the processors.
type overview struct {
	Rows []overviewRow
	// IsLong says that the rows do not fit a screen. They then scroll, and the worst come first.
	IsLong bool
	// HasRetuned says that some row would have a larger margin with its deadlines tuned afresh.
	HasRetuned bool
	// Full is where a bar at a utilisation of 1 ends, as a percentage of its width.
	Full float64
}

type overviewRow struct {
	ID, Name string
	Verdict  mcsched.Verdict
	Tasks    int
	Loads    []load
	// Margin and Retuned are factors on all budgets. Least marks the processor that binds the whole.
	Margin, Retuned string
	Least           bool
	Binds           string

	margin task.Time
}

// load is one mode's bar.
type load struct {
	Mode        string
	Utilisation float64
	// Width is a percentage of the bar's.
	Width float64
}

// Percent words the utilisation.
func (l load) Percent() string { return fmt.Sprintf("%.1f%%", 100*l.Utilisation) }

func newOverview(contents []*content, binding string) overview {
	var o overview
	scale := 1.0
	for _, c := range contents {
		own := c.margins
		shown := mcsched.Quantity{Time: shownFactor(c.Result.Verdict, c.origin, own).Or(own.AllBudgets.Time)}
		row := overviewRow{
			ID:      c.ID,
			Name:    c.Result.Name,
			Verdict: c.Result.Verdict,
			Tasks:   len(c.set.Tasks),
			Loads:   loadsOf(c.set, c.Result),
			Margin:  factor(shown),
			Retuned: factor(own.AllBudgets),
			Least:   c.Result.Name == binding,
			Binds:   own.All.Binds,
			margin:  shown.Time,
		}
		for _, l := range row.Loads {
			scale = min(max(scale, l.Utilisation), widestLoad)
		}
		o.HasRetuned = o.HasRetuned || row.Margin != row.Retuned
		o.Rows = append(o.Rows, row)
	}

	o.Full = 100 / scale
	for _, row := range o.Rows {
		for k, l := range row.Loads {
			row.Loads[k].Width = o.Full * min(l.Utilisation, scale)
		}
	}
	o.IsLong = len(o.Rows) > openSections
	if o.IsLong {
		slices.SortStableFunc(o.Rows, worstFirst)
	}
	return o
}

func worstFirst(a, b overviewRow) int {
	switch passesA, passesB := a.Verdict == mcsched.Schedulable, b.Verdict == mcsched.Schedulable; {
	case passesA == passesB:
		return a.margin.Compare(b.margin)
	case passesA:
		return +1
	}
	return -1
}

func loadsOf(set task.Set, r mcsched.Result) []load {
	if r.Modes == nil {
		return []load{
			{Mode: set.LevelName(0), Utilisation: r.Utilisation.LO},
			{Mode: set.LevelName(1), Utilisation: r.Utilisation.HI},
		}
	}
	var loads []load
	for _, mode := range r.Modes {
		loads = append(loads, load{Mode: mode.Name, Utilisation: mode.Utilisation})
	}
	return loads
}
