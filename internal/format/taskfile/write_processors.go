package taskfile

import (
	"fmt"
	"slices"

	"mcsched/task"
)

// This file writes the tasks' processors (docs/writing.md, "Processors").

func hasProcessor(t task.Task) bool { return t.Processor != "" }

// picksProcessor reports whether the set is one processor's part of its file.
func (f *File) picksProcessor() bool { return f.origin != nil && f.origin.options.Processor != "" }

// headerForProcessors returns "" if no column is written for them. That of a processor which was picked is
// carried like any other, unless the file is converted.
func (f *File) headerForProcessors() string {
	if !slices.ContainsFunc(f.Set.Tasks, hasProcessor) && !(f.isConverted && f.picksProcessor()) {
		return ""
	}
	if f.isRewritten {
		if own := f.origin.find(roleProcessor).header; classify(own).role == roleProcessor {
			return own
		}
	}
	return string(roleProcessor)
}

// holdsProcessors reports whether the processors are written in the place of a column of the file.
func holdsProcessors(c column) bool { return c.role == roleProcessor }

func (d *draft) addProcessors() {
	if slices.ContainsFunc(d.Set.Tasks, hasProcessor) {
		d.add(d.processorHeader, func(i int) string { return d.Set.Tasks[i].Processor })
	} else {
		d.add(d.processorHeader, func(int) string { return d.origin.options.Processor })
	}
}

// requireSameProcessors lets a set that names none come back on one, as the column of a picked one makes it.
func requireSameProcessors(set, again task.Set) error {
	if !slices.ContainsFunc(set.Tasks, hasProcessor) && len(again.Processors()) <= 1 {
		return nil
	}
	for i, t := range set.Tasks {
		if t.Processor != again.Tasks[i].Processor {
			return fmt.Errorf("the processor %.60q of task %.60q would become %.60q; rename it",
				t.Processor, set.TaskName(i), again.Tasks[i].Processor)
		}
	}
	return nil
}

// outnumbers reports whether a key counts fewer cores than the tasks were placed on.
func (d *draft) outnumbers(s setting) bool {
	return slices.Contains(d.origin.coreCounts, s) && s.coreCount() < len(d.Set.Processors())
}
