package taskfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"mcsched/task"
)

// EncodeChecked is [File.Encode], but fails unless the result reads back as the same set.
func (f *File) EncodeChecked(format string) ([]byte, error) {
	d := f.draft(format)
	data := d.encode(format)

	again, err := readBack(data, d.readOptions(slices.Concat(d.carriedNames(), d.coreWaivers())))
	if err == nil {
		err = requireSame(f.Set, again.Set)
	}
	if err != nil {
		return nil, fmt.Errorf("the set cannot be written as %s, since it would not read back: %w", format, err)
	}
	return data, nil
}

// readOptions are those with which the draft is read back.
func (d *draft) readOptions(waivers []string) Options {
	return Options{Format: d.format, Ignore: waivers, Placing: d.needsPlacing()}
}

// carriedNames returns the columns and keys that bear on no verdict.
func (d *draft) carriedNames() []string {
	var names []string
	for _, e := range d.extras[d.firstCarried:] {
		if e.header != d.processorHeader {
			names = append(names, e.header)
		}
	}
	for _, s := range d.beside {
		names = append(names, s.key)
	}
	return names
}

// readBack spares each short line of a batch the buffers that opening a file takes.
func readBack(data []byte, options Options) (*File, error) {
	if options.Format == "jsonl" && len(data) <= bufferBytes {
		return Entry{data: data, options: &options}.Parse()
	}
	return ReadOne(bytes.NewReader(data), options)
}

// NeedsOptions reports whether what was written is refused, or is another set, when it is read without options.
func (f *File) NeedsOptions(data []byte, format string) bool {
	again, err := ReadOne(bytes.NewReader(data), Options{Format: format})
	return err != nil || requireSame(f.Set, again.Set) != nil
}

func requireSame(set, again task.Set) error {
	if len(again.Tasks) != len(set.Tasks) {
		return fmt.Errorf("%d tasks would become %d; use another format", len(set.Tasks), len(again.Tasks))
	}
	if !slices.Equal(recordOf(set), recordOf(again)) {
		return fmt.Errorf("its record would be lost; use another format")
	}
	if set.TopPriority != again.TopPriority {
		return fmt.Errorf("its top priority would be lost; use another format")
	}
	if err := requireSameProcessors(set, again); err != nil {
		return err
	}
	levels := levelsOf(set)
	if !slices.Equal(levels, levelsOf(again)) {
		return fmt.Errorf("the names of its levels would change; rename them")
	}
	for i := range set.Tasks {
		if meaningOf(set, i, levels) != meaningOf(again, i, levels) {
			return fmt.Errorf("task %.60q would change; use another format", set.TaskName(i))
		}
	}
	return nil
}

// meaningOf returns a task in a form that is the same for every way of writing it.
func meaningOf(set task.Set, i int, levels []string) string {
	t := set.Tasks[i]
	if t.Interrupt {
		t.Middle = task.Modes{} // Its largest budget counts.
	}
	if levels != nil {
		t = inModes(t)
	}
	if t.Criticality == task.LO && t.BudgetHI.Compare(t.BudgetLO) == 0 {
		t.BudgetHI = task.Time{}
	}
	if !t.Offset.Positive() {
		t.Offset = task.Time{}
	}
	budget, period := serviceOf(t, levels)
	parts := []string{set.TaskName(i), t.Criticality.String(), t.Offset.String(), budget, period, t.Middle.String()}
	for _, value := range t.Times() {
		parts = append(parts, value.String())
	}
	return strings.Join(append(parts, generalMeaning(t)...), ",")
}
