package taskfile

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"mcsched/task"
)

// This file gives each processor its own context switch (docs/writing.md, "The record").

// adoptContextSwitches settles those of the rows, or of the record, for the processors that the set has.
func (m *mapping) adoptContextSwitches() error {
	if err := m.readContextSwitches(); err != nil {
		return err
	}
	set := &m.file.Set
	if set.ContextSwitches == nil {
		return nil
	}
	if err := set.Validate(); err != nil {
		return m.file.Place(err)
	}
	names := set.Processors()
	isUnused := func(name string, _ task.Time) bool { return !slices.Contains(names, name) }
	switch {
	case m.options.Processor != "":
		set.ProvedWith = set.On(m.processorOf(m.rows[0])).ProvedWith
		set.ContextSwitches = nil
	case len(names) < 2 || !m.placesEveryTask():
		set.ContextSwitches = nil // The longest holds wherever a task goes.
	default:
		maps.DeleteFunc(set.ContextSwitches, isUnused)
	}
	return nil
}

// readContextSwitches makes the longest context switch of the rows an overhead of the set. In the budgets
// it would count towards a miss, which an upper bound must not (docs/overheads.md).
func (m *mapping) readContextSwitches() error {
	if !slices.ContainsFunc(m.rows, func(r row) bool { return r.contextSwitch != "" }) {
		return nil
	}
	set := &m.file.Set
	longest := &set.ProvedWith.Overheads.ContextSwitch
	longestOn := map[string]task.Time{}
	for i, r := range m.rows {
		cost, err := m.contextSwitchOf(r, set.Tasks[i].Period)
		if err != nil {
			return err
		}
		processor := set.Tasks[i].Processor
		longestOn[processor] = longer(longestOn[processor], cost)
		*longest = longer(*longest, cost)
	}
	hasLongest := func(name string, own task.Time) bool { return name == "" || own.Compare(*longest) == 0 }
	maps.DeleteFunc(longestOn, hasLongest)
	if len(longestOn) > 0 {
		set.ContextSwitches = longestOn
	}
	m.note("The file's context switch is an overhead of the set, as if a tuning had recorded it.")
	return nil
}

func longer(a, b task.Time) task.Time {
	if !a.Given() || b.Compare(a) > 0 {
		return b
	}
	return a
}

func (m *mapping) contextSwitchOf(r row, period task.Time) (task.Time, error) {
	if r.contextSwitch == "" {
		return task.Time{}, nil
	}
	budget := m.find(roleBudget) // It has the same unit.
	if budget.index == noColumn {
		return task.Time{}, errorAt(r.line,
			"the context switch needs the unit of the column %q; do not waive or map that", roleBudget)
	}
	return m.readTime(r.withoutSideCells().withCell(budget.index, r.contextSwitch), &budget, period)
}

// keyEscapes adds to a URL's those of the characters that would end a key, or nest it.
var keyEscapes = strings.NewReplacer("=", "%3D", ".", "%2E")

// ownSwitchesOf returns the part of the record that is about single processors.
func ownSwitchesOf(set task.Set) []setting {
	if len(set.ContextSwitches) == 0 || !set.ProvedWith.Overheads.ContextSwitch.Positive() {
		return nil
	}
	names := set.Processors()
	if len(names) < 2 || slices.ContainsFunc(set.Tasks, isFree) {
		return nil
	}
	var record []setting
	for _, name := range names {
		if own, hasOwn := set.ContextSwitches[name]; hasOwn {
			key := ownSwitchKey + keyEscapes.Replace(url.PathEscape(name))
			record = append(record, setting{key: key, value: own.Or(task.Ticks(0)).String()})
		}
	}
	return record
}

func readOwnSwitch(s setting, set *task.Set) error {
	name, err := url.PathUnescape(strings.TrimPrefix(s.key, ownSwitchKey))
	if err != nil {
		return fmt.Errorf("%.60q has a faulty escape; write %% as %%25", s.key)
	}
	own, err := task.ParseTime(s.value)
	if err != nil {
		return fmt.Errorf("%.60s: %w", s.key, err)
	}
	if set.ContextSwitches == nil {
		set.ContextSwitches = map[string]task.Time{}
	}
	set.ContextSwitches[name] = own
	return nil
}
