package taskfile

import (
	"slices"

	"mcsched/task"
)

// This file writes what keeps a guard on the cores in force (docs/writing.md, "Processors").

// needsPlacing reports whether the file is written with tasks that its source leaves to be placed.
func (f *File) needsPlacing() bool {
	return f.isConverted && f.origin.options.Placing && slices.ContainsFunc(f.Set.Tasks, isFree)
}

func (d *draft) coreFlags() []setting {
	var flags []setting
	if d.Set.UnlikeProcessors {
		flags = append(flags, setting{key: unlikeKey, value: "true"})
	}
	if d.needsPlacing() {
		flags = append(flags, setting{key: freeTasksKey, value: "true"})
	}
	return flags
}

// coreNames returns none once every task is placed.
func (d *draft) coreNames() []string {
	names := slices.DeleteFunc(slices.Clone(d.Set.CoreNames), func(name string) bool { return !IsProcessorName(name) })
	if len(names) == 0 || !slices.ContainsFunc(d.Set.Tasks, isFree) {
		return nil
	}
	return names
}

// coreWaivers returns those that reading the draft may need for its processors.
func (d *draft) coreWaivers() []string {
	if d.Set.UnlikeProcessors {
		return append(slices.Clone(d.Set.SharedResources), unlikeKey)
	}
	return d.Set.SharedResources
}

// withSharedNames undoes separateResources. Under two names, users that come together would not block each other.
func (f *File) withSharedNames() *File {
	if len(f.Set.SharedResources) == 0 {
		return f
	}
	written := *f
	written.Set.Tasks = slices.Clone(f.Set.Tasks)
	for i := range written.Set.Tasks {
		t := &written.Set.Tasks[i]
		sections := slices.Collect(t.Sections.All())
		for k, section := range sections {
			isOwn := func(name string) bool { return qualified(name, t.Processor) == section.Resource }
			if at := slices.IndexFunc(f.Set.SharedResources, isOwn); at >= 0 {
				sections[k].Resource = f.Set.SharedResources[at]
			}
		}
		t.Sections = task.SectionsOf(sections...)
	}
	return &written
}
