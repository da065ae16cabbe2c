package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mcsched"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// This file proves a table for each processor: docs/export.md, "Several cores".

// proveEach gives each processor the table that it would get alone.
func proveEach(ctx context.Context, set task.Set, options mcsched.Options, timer Timer) (*Table, error) {
	// A fault in these is no processor's.
	if _, err := timer.settledFor(set); err != nil {
		return nil, err
	}
	if err := options.Validate(); err != nil {
		return nil, err
	}
	tables, err := processors.Each(set, options.Workers, func(part task.Set) (*Table, error) {
		table, err := Prove(ctx, part, options, timer)
		if fault, isAboutTask := errors.AsType[*task.Error](err); isAboutTask {
			fault.Cause = fmt.Sprintf("on the processor %.60q, %s", part.Name, fault.Cause)
		}
		return table, err
	})
	if err != nil {
		return nil, err
	}
	for k, folder := range folderNames(set.Processors()) {
		tables[k].folder = folder
	}
	return joinTables(set, tables)
}

func joinTables(source task.Set, tables []*Table) (*Table, error) {
	all := &Table{
		Set:        task.Set{Name: source.Name, Unused: source.Unused, Tasks: make([]task.Task, len(source.Tasks))},
		NoSwitch:   true,
		Processors: tables,
	}
	for _, own := range tables {
		all.NoSwitch = all.NoSwitch && own.NoSwitch
		for k, place := range processors.Places(source, own.Set.Name) {
			all.Set.Tasks[place] = own.Set.Tasks[k]
			all.Set.Tasks[place].Processor = own.Set.Name
		}
	}

	someFailAsWritten := slices.ContainsFunc(tables, func(own *Table) bool { return own.Set.Unit() != task.Tick })
	var results []mcsched.Result
	var warning string
	for _, own := range tables {
		r := own.Result
		if text := own.target.warning(); text != "" { // The whole says it once.
			warning = cmp.Or(warning, text)
			r.Message = strings.TrimSuffix(r.Message, " "+text)
		}
		if someFailAsWritten && own.proved() {
			r.Message = inTimerTicks + r.Message
		}
		results = append(results, r)
	}

	var err error
	if all.Result, err = mcsched.Combine(all.Set, results); err != nil {
		return nil, err
	}
	if all.proved() && warning != "" {
		all.Result.Message += " " + warning
	}
	return all, nil
}
