package mcsched

import (
	"fmt"
	"io"

	"mcsched/internal/format/taskfile"
	"mcsched/task"
)

// ReadOptions settle what a file leaves open: Name, Format, Unit, Decimal, Columns,
// Ignore, HILevels, HIFactor, Processor and Sheet. [task.ReadOptions] describes them.
// The zero value reads any file that has one meaning.
type ReadOptions task.ReadOptions

// Read reads one task set. An error names the line, the cause and the remedy.
func Read(r io.Reader, options ReadOptions) (task.Set, error) {
	file, err := taskfile.ReadOne(r, task.ReadOptions(options))
	if err != nil {
		return task.Set{}, err
	}
	return file.Set, nil
}

// Write writes a task set under the standard keys. The format is "csv", "json",
// or "jsonl" for one line of a batch.
func Write(w io.Writer, set task.Set, format string) error {
	if _, err := taskfile.WritableFormat("." + format); err != nil || taskfile.FormatOf("."+format) != format {
		return fmt.Errorf("the format %q cannot be written; use csv, json or jsonl", format)
	}
	if err := set.Validate(); err != nil {
		return err
	}
	_, err := w.Write(taskfile.New(set).Encode(format))
	return err
}
