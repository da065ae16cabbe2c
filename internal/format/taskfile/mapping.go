package taskfile

import (
	"fmt"
	"math/big"
	"slices"

	"mcsched/internal/exact"
	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// toFile is the one mapping from a table to a task set.
func (t *table) toFile(options Options) (*File, error) {
	if len(t.rows) == 0 {
		return nil, errorAt(t.headerLine, "no tasks; give at least one")
	}
	m := &mapping{table: t, options: options}
	m.file = File{Description: t.description, name: options.Name, comments: t.comments, Set: task.Set{Notes: t.notes}}
	for _, step := range []func() error{m.applySettings, m.assignRoles, m.settleRoles, m.keepInScope, m.settleDecimal, m.readTasks} {
		if err := step(); err != nil {
			return nil, m.refusal(err)
		}
	}
	m.listUnused()
	m.file.rows = m.rows
	if err := m.file.Set.Validate(); err != nil {
		return nil, m.refusal(m.file.Place(err))
	}
	if m.objections != nil {
		return nil, m.refusal(nil)
	}
	return &m.file, nil
}

// refusal puts the objections so far into one error, so that a user learns every flag that is needed.
func (m *mapping) refusal(last error) error {
	all := m.objections
	if last != nil {
		all = append(all, last)
	}
	first := asError(all[0])
	for _, err := range all[1:min(len(all), 6)] {
		other := asError(err)
		if first.Cause += ". Also"; other.Line > 0 && other.Line != first.Line {
			first.Cause += fmt.Sprintf(", on line %d", other.Line)
		}
		first.Cause += ": " + other.Cause
	}
	return first
}

func (m *mapping) readTasks() error {
	m.settleUnit()
	tasks := make([]task.Task, len(m.rows))
	m.file.Set.Tasks = tasks
	var disagree []string
	lines := make(map[string]int, len(tasks))
	for i, r := range m.rows {
		differ, err := m.readTask(r, &tasks[i])
		if err != nil {
			return err
		}
		name := m.file.Set.TaskName(i)
		if i > 0 && i == len(tasks)-1 && absent(r.cell(m.find(roleLevel).index)) && slices.Contains([]string{"total", "totals", "sum"}, squeeze(name)) {
			return errorAt(r.line, "%q looks like a row of totals; remove it or start it with #, or rename it if it is a task", name)
		}
		if first, seen := lines[name]; seen && first != r.line {
			return errorAt(r.line, "duplicate name %.60q, also on line %d; rename one of them", name, first)
		}
		if lines[name] = r.line; differ {
			disagree = append(disagree, name)
		}
	}
	if len(disagree) > 0 {
		m.note("Two columns give different periods for %s: the smaller is used.", plaintext.Names(disagree))
	}
	if err := m.assignLevels(tasks); err != nil {
		return err
	}
	return m.settleBudgets(tasks)
}

// readTask reads a row's name and times, and reports whether its periods disagree.
func (m *mapping) readTask(r row, t *task.Task) (disagree bool, err error) {
	t.Name = r.cell(m.find(roleName).index)
	for _, c := range m.columns {
		if !isTime(c.role) && c.role != roleFrequency {
			continue
		}
		value, err := m.time(r, c)
		if err != nil {
			return false, err
		}
		switch c.role {
		case roleDeadline:
			t.Deadline = value
		case roleVirtual:
			t.VirtualDeadline = value
		case roleBudget, roleBudgetLO:
			t.BudgetLO = value
		case roleBudgetHI:
			t.BudgetHI = value
		default:
			if !value.Given() || c.role == roleArrival && !value.Positive() {
				continue
			}
			if t.Period.Positive() && value.Positive() && (t.Period.Unit() == task.Tick) != (value.Unit() == task.Tick) {
				return false, errorAt(r.line, "unit missing on one of the periods %s and %s; add it, or use --unit", t.Period, value)
			}
			order := value.Compare(t.Period.Or(value))
			if disagree = disagree || order != 0; order <= 0 {
				t.Period = value
			}
		}
	}
	return disagree, nil
}

// settleBudgets fills in the budgets that follow from the others.
func (m *mapping) settleBudgets(tasks []task.Task) error {
	factor, err := m.hiFactor()
	if err != nil {
		return err
	}
	var unused, kept []string
	for i := range tasks {
		t := &tasks[i]
		switch {
		case t.Criticality == task.LO && (!t.BudgetLO.Given() && t.BudgetHI.Positive() || t.BudgetHI.Compare(t.BudgetLO) == 0):
			t.BudgetLO, t.BudgetHI = t.BudgetLO.Or(positive(t.BudgetHI)), task.Time{}
		case t.Criticality == task.LO && t.BudgetHI.Positive():
			unused = append(unused, m.file.Set.TaskName(i))
		case t.Criticality == task.LO || !t.BudgetLO.Given():
		case factor != nil && t.BudgetHI.Or(t.BudgetLO).Compare(t.BudgetLO) == 0:
			if t.BudgetHI, err = exact.Multiply(t.BudgetLO, factor); err != nil {
				return errorAt(m.rows[i].line, "--hi-factor: %v", err)
			}
		case factor != nil:
			kept = append(kept, m.file.Set.TaskName(i))
		case m.has(roleBudget):
			t.BudgetHI = t.BudgetLO
		}
	}
	if factor != nil {
		m.note("A HI task with one budget gets %s times it as its HI budget, as asked.", m.options.HIFactor)
	} else if m.has(roleBudget) && slices.ContainsFunc(tasks, func(t task.Task) bool { return t.Criticality == task.HI }) {
		m.note("Column %q is the budget at both levels, so no job overruns; --hi-factor derives HI budgets.", m.find(roleBudget).header)
	}
	if len(kept) > 0 {
		m.note("The HI budget is kept as written for %s.", plaintext.Names(kept))
	}
	if len(unused) > 0 {
		m.note("The HI budget is not used for %s, except by vestal: a LO task is held to its LO budget.", plaintext.Names(unused))
	}
	return nil
}

func positive(t task.Time) task.Time {
	if t.Positive() {
		return t
	}
	return task.Time{}
}

func (m *mapping) hiFactor() (*big.Rat, error) {
	if m.options.HIFactor == "" {
		return nil, nil
	}
	factor, err := task.ParseTime(m.options.HIFactor)
	if err != nil || factor.Unit() != task.Tick || factor.Compare(task.Ticks(1)) < 0 {
		return nil, fmt.Errorf("--hi-factor %.40q is invalid; use a decimal number of at least 1", m.options.HIFactor)
	}
	return factor.Rat(), nil
}
