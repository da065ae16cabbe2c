package edits

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"mcsched/internal/engine/grid"
	"mcsched/internal/overhead"
	"mcsched/task"
)

func changedSettings(old, new task.Set) []Value {
	var values []Value
	compare := func(key string, of func(task.Set) string) {
		if before, after := of(old), of(new); before != after {
			values = append(values, Value{key, before, after})
		}
	}
	if old.Name != "" && new.Name != "" { // Some formats hold none.
		compare("name", func(s task.Set) string { return s.Name })
	}
	compare("levels", func(s task.Set) string { return strings.Join(levelNames(s), listSeparator) })
	compare("time", timeModel)
	compare("tick", discreteTick)
	for k, field := range overhead.Fields(&new.ProvedWith.Overheads) {
		compare(field.Key, func(s task.Set) string {
			return recorded(s, *overhead.Fields(&s.ProvedWith.Overheads)[k].Time)
		})
	}
	compare("context_switches", contextSwitches)
	compare("top_priority", func(s task.Set) string { return string(s.TopPriority) })
	compare("core_names", func(s task.Set) string { return inAnyOrder(s.CoreNames) })
	compare("unlike_processors", func(s task.Set) string { return truth(s.UnlikeProcessors) })
	compare("shared_resources", func(s task.Set) string { return inAnyOrder(s.SharedResources) })
	compare("sections_assumed", func(s task.Set) string { return truth(s.SectionsAssumed) })
	compare("unused_columns", func(s task.Set) string { return inAnyOrder(s.Unused) })
	return values
}

func levelNames(set task.Set) []string {
	names := make([]string, max(set.Modes(), len(set.Levels)))
	for level := range names {
		names[level] = set.LevelName(level)
	}
	return names
}

func timeModel(set task.Set) string {
	if set.ProvedWith.Discrete {
		return "discrete"
	}
	return "continuous"
}

func discreteTick(set task.Set) string {
	if !set.ProvedWith.Discrete {
		return ""
	}
	return recorded(set, set.ProvedWith.Tick)
}

// recorded gives a bare time the set's unit, as an analysis does.
func recorded(set task.Set, t task.Time) string {
	if withUnit, err := grid.Adopt(set, "", t); err == nil {
		t = withUnit
	}
	return unlessZero(t)
}

func contextSwitches(set task.Set) string {
	var list []string
	for _, processor := range slices.Sorted(maps.Keys(set.ContextSwitches)) {
		list = append(list, processor+": "+cmp.Or(recorded(set, set.ContextSwitches[processor]), "0"))
	}
	return strings.Join(list, listSeparator)
}

func inAnyOrder(names []string) string {
	return strings.Join(slices.Sorted(slices.Values(names)), listSeparator)
}
