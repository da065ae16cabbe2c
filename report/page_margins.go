package report

import (
	"mcsched"
	"mcsched/internal/present/terminal"
	"mcsched/internal/study/margin"
	"mcsched/task"
)

// marginsSection has the overall figures of one processor, or of all.
type marginsSection struct {
	Factors      terminal.Table
	Binds        []string
	Scaling      string
	ServiceTitle string
	Service      []string
}

func newMarginsSection(set task.Set, m mcsched.Margins) marginsSection {
	if !m.AllBudgets.Given() {
		return marginsSection{}
	}
	return marginsSection{
		Factors:      factorTable(m, shownOnThePage),
		Binds:        whatBinds(m),
		Scaling:      margin.ScalingNote(set),
		ServiceTitle: serviceTitle(m),
		Service:      serviceFindings(set, m, shownOnThePage),
	}
}

// shownFactor is that on all budgets with the deadlines shown. It is not given if there are none.
func shownFactor(verdict mcsched.Verdict, origin origin, m mcsched.Margins) mcsched.Quantity {
	switch {
	case m.All.Held.Given():
		return m.All.Held
	case verdict != mcsched.Schedulable || origin != fromMargin || !m.AllBudgets.Given():
		return mcsched.Quantity{}
	case m.Robust:
		return m.AllBudgets
	case m.Partial != nil: // Their factor was not looked for.
		return mcsched.Quantity{}
	}
	return mcsched.Quantity{Time: task.Ticks(1)} // They were proved for the set as it is.
}
