package report

import (
	"mcsched"
	"mcsched/internal/present/terminal"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// This file has the table of the overall factors, and what binds them.

type namedFactors struct {
	name, part string
	mcsched.Factors
}

func factorsOf(m mcsched.Margins) []namedFactors {
	list := []namedFactors{{"all budgets", progress.AllBudgets, m.All}}
	if m.HI != nil {
		list = append(list, namedFactors{"HI budgets", progress.HIBudgets, *m.HI})
	}
	return list
}

func factorTable(m mcsched.Margins, heldWith string) terminal.Table {
	table := terminal.Table{Header: []string{"factor on", "proved", "infeasible from", "plain EDF", "AMC"}, Labels: 1}
	if m.All.Held.Given() {
		table.Header = append(table.Header, "with "+heldWith)
	}
	for _, f := range factorsOf(m) {
		cells := []string{f.name}
		for _, q := range []mcsched.Quantity{f.Proved, f.Limit, f.EDF, f.AMC, f.Held} {
			cells = append(cells, factorOf(m, f.part, q))
		}
		table.Add(cells[:len(table.Header)]...)
	}
	return table
}

func factor(q mcsched.Quantity) string {
	if q.Given() && !q.Positive() {
		return "none"
	}
	return optional(q)
}

// whatBinds says what fails just beyond each factor.
func whatBinds(m mcsched.Margins) []string {
	var sentences []string
	for _, f := range factorsOf(m) {
		sentences = append(sentences, capital(f.name)+onProcessor(f.Processor)+": "+f.Binds)
	}
	if m.HI == nil || lacks(m.Partial, progress.HIBudgets) {
		return sentences
	}
	if fallsShort(m.HI.Proved, m.All.Proved) || fallsShort(m.HI.Held, m.All.Held) {
		sentences = append(sentences, "A factor on the HI budgets is below that on all. "+
			"Each is proved for its own change, and the test loses more in some sets than in others.")
	}
	return sentences
}

// fallsShort reports whether the HI budgets alone may grow by less than all may together.
func fallsShort(hi, all mcsched.Quantity) bool {
	return all.Compare(task.Ticks(1)) > 0 && hi.Compare(all.Time) < 0
}
