package mcsched

import (
	"fmt"
	"io"

	"mcsched/internal/engine/grid"
	"mcsched/internal/format/taskfile"
	"mcsched/task"
)

// ReadOptions settle what a file leaves open, such as its Format, the Unit of bare numbers
// and which Columns to read. [task.ReadOptions] describes them all.
// The zero value reads any file that has one meaning.
type ReadOptions task.ReadOptions

// Read reads one task set, with the tasks of all its processors. An error names the line, the cause and the remedy.
func Read(r io.Reader, options ReadOptions) (task.Set, error) {
	file, err := taskfile.ReadOne(r, task.ReadOptions(options))
	if err != nil {
		return task.Set{}, err
	}
	return file.Set, nil
}

// Write writes a task set under the standard keys, with what it was proved with (see
// [Options.Tuned]). The format is "csv", "json", or "jsonl" for one line of a batch.
// [Read] returns the same set, except that CSV does not hold the set's name, and two levels are LO and HI.
func Write(w io.Writer, set task.Set, format string) error {
	if _, err := taskfile.WritableFormat("." + format); err != nil || taskfile.FormatOf("."+format) != format {
		return fmt.Errorf("the format %q cannot be written; use csv, json or jsonl", format)
	}
	if err := set.Validate(); err != nil {
		return err
	}
	if _, err := grid.AdoptOverheads(set, set.ProvedWith.Overheads); err != nil {
		return fmt.Errorf("the set's ProvedWith: %w", err)
	}
	data, err := taskfile.New(set).EncodeChecked(format)
	if err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
}
