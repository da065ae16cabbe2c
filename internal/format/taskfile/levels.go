package taskfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

var levelWords = map[string]task.Criticality{
	"lo": task.LO, "low": task.LO, "lc": task.LO, "soft": task.LO,
	"hi": task.HI, "high": task.HI, "hc": task.HI, "hard": task.HI,
}

func grows(t task.Task) bool { return t.BudgetLO.Given() && t.BudgetHI.Compare(t.BudgetLO) > 0 }

// assignLevels sets each task's criticality. It needs the budgets as written.
func (m *mapping) assignLevels(tasks []task.Task) error {
	c := m.find(roleLevel)
	if c.index < 0 {
		return m.singleLevel(tasks)
	}
	keys := make([]string, len(tasks))
	var levels, written []string
	for i, r := range m.rows {
		cell := r.cell(c.index)
		if keys[i] = levelKey(cell); absent(cell) {
			return errorAt(r.line, "column %q: missing criticality; write LO or HI", c.header)
		}
		if !slices.Contains(levels, keys[i]) {
			levels, written = append(levels, keys[i]), append(written, cell)
		}
	}
	high, err := m.highLevels(c, levels, written, keys, tasks)
	if err != nil {
		return err
	}
	for i := range tasks {
		if slices.Contains(high, keys[i]) {
			tasks[i].Criticality = task.HI
		}
	}
	return nil
}

// amongLetters reports whether a level that no task has is just another letter or digit of the same scale.
func amongLetters(level string, levels []string) bool {
	key := levelKey(level)
	return len(key) == 1 && !slices.ContainsFunc(levels, func(other string) bool { return len(other) != 1 || startsWithDigit(other) != startsWithDigit(key) })
}

func levelKey(cell string) string { return squeeze(strings.TrimSuffix(cell, ".0")) }

func (m *mapping) highLevels(c column, levels, written, keys []string, tasks []task.Task) (high []string, err error) {
	if len(m.options.HILevels) > 0 {
		for _, level := range m.options.HILevels {
			if high = append(high, levelKey(level)); !slices.Contains(levels, levelKey(level)) && !amongLetters(level, levels) {
				return nil, fmt.Errorf("--hi-levels: no task has the level %q; use some of %.200s", level, plaintext.Names(written))
			}
		}
		m.note("Levels %s of %q are HI and the rest LO, as asked.", plaintext.Names(m.options.HILevels), c.header)
		return high, nil
	}
	unknown := slices.IndexFunc(keys, func(key string) bool { _, known := levelWords[key]; return !known })
	if unknown < 0 {
		if slices.Contains(levels, "hard") || slices.Contains(levels, "soft") {
			m.note("In column %q, Hard is read as HI and Soft as LO.", c.header)
		}
		return slices.DeleteFunc(levels, func(level string) bool { return levelWords[level] == task.LO }), nil
	}
	numeric := !slices.ContainsFunc(levels, func(level string) bool { return level != "0" && level != "1" && level != "2" })
	for i, t := range tasks {
		if grows(t) && !slices.Contains(high, keys[i]) {
			high = append(high, keys[i])
		}
	}
	if numeric && len(levels) <= 2 && len(high) == 1 {
		m.note("Level %s of %q is read as HI, since only its budgets grow.", high[0], c.header)
		return high, nil
	}
	return nil, errorAt(m.rows[unknown].line, "column %q has %s (%.200s), and it is not clear which are HI; "+
		"write LO or HI, or list the HI ones with --hi-levels", c.header, plaintext.Count(len(levels), "level"), plaintext.Names(written))
}

func (m *mapping) singleLevel(tasks []task.Task) error {
	if len(m.options.HILevels) > 0 {
		return errors.New("--hi-levels is given but no column gives the criticality; name it with --map criticality=COLUMN")
	}
	for i := range tasks {
		t := &tasks[i]
		if t.BudgetLO.Given() && t.BudgetHI.Given() && t.BudgetHI.Compare(t.BudgetLO) != 0 {
			return errorAt(m.rows[i].line, "the two budgets differ but no column gives the criticality; "+
				"add one with LO or HI, or name it with --map criticality=COLUMN")
		}
		t.Criticality, t.BudgetLO, t.BudgetHI = task.HI, t.BudgetLO.Or(t.BudgetHI), t.BudgetHI.Or(t.BudgetLO)
	}
	m.note("No criticality is given, so there is a single level: every task is HI, and every deadline must hold.")
	return nil
}
