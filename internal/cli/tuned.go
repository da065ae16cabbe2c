package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/format/taskfile"
)

// tunedWriter writes the sets that were proved, with their virtual deadlines or priorities.
type tunedWriter struct {
	to output
	w  io.Writer
	// format is "" for standard output, which takes that of the input.
	format string
	// condition is the clause on --min-margin, if that is given.
	condition string

	// pending is the set that add has tuned and finish will write.
	pending                 *taskfile.File
	written, unproved, kept int
	// needsWaivers says that the output cannot be read without flags.
	needsWaivers bool
}

var errNothingToWrite = errors.New("nothing to write")

// writeTuned runs a command on its sets. It gives that a writer for them, or nil if none is asked for.
func (a *app) writeTuned(to output, options mcsched.Options, run func(*tunedWriter) error) (err error) {
	if !to.given() {
		return run(nil)
	}
	tuned := &tunedWriter{to: to}
	if options.MinMargin != "" {
		tuned.condition = " at the factor " + options.MinMargin
	}
	if to.stdout == nil || taskfile.FormatOf(to.path) != "" {
		if tuned.format, err = taskfile.WritableFormat(to.path); err != nil {
			return err
		}
	}
	err = to.stream(func(w io.Writer) error {
		tuned.w = w
		if err := run(tuned); err != nil || tuned.written > 0 {
			return cmp.Or(err, a.ctx.Err())
		}
		return errNothingToWrite
	})
	if errors.Is(err, errNothingToWrite) {
		a.note("%s is not written, since no virtual deadlines were proved%s", to, tuned.condition)
		return nil
	}
	if err == nil {
		tuned.sumUp(a)
	}
	return err
}

func (t *tunedWriter) sumUp(a *app) {
	switch {
	case t.kept > 0:
		a.note("wrote %s: %s tuned, and %d kept unchanged", t.to, plaintext.Count(t.written, "set"), t.kept)
	case t.unproved == 0:
		a.note("wrote %s", t.to)
	default:
		a.note("wrote %s: %s, leaving out %d without proved virtual deadlines%s",
			t.to, plaintext.Count(t.written, "set"), t.unproved, t.condition)
	}
	if t.needsWaivers {
		a.note("%s keeps what was waived, so it needs the same --ignore-column to be read", t.to)
	}
}

// refuseBatch refuses one that the output cannot hold. The writer may be nil.
func (t *tunedWriter) refuseBatch() error {
	if t == nil || t.format == "" || t.format == "jsonl" {
		return nil
	}
	return fmt.Errorf("%s cannot hold a batch; end its name in .jsonl", t.to)
}

// refuseLosses refuses to write over the input unless all of it is kept. It may run on any core.
func (t *tunedWriter) refuseLosses(file *taskfile.File) error {
	if !t.to.rewrites {
		return nil
	}
	losses := file.Losses(t.format)
	if len(losses) == 0 {
		return nil
	}
	return fmt.Errorf("%s would replace the input, and lose %s; give it another path",
		t.to.flag, strings.Join(losses, ", and "))
}

// add tunes a set, if it was proved.
func (t *tunedWriter) add(file *taskfile.File, options mcsched.Options, result mcsched.Result) error {
	if !result.Passes() {
		t.unproved++
		return nil
	}
	if err := cmp.Or(t.refuseLosses(file), t.refuseUnheld(result)); err != nil {
		return file.Place(err)
	}
	file.Set = options.Tuned(file.Set, result)
	switch {
	case slices.ContainsFunc(result.Tasks, hasPriority):
		file.Set = engine.WithoutDeadlines(file.Set) // They were no part of this proof.
	case !slices.ContainsFunc(result.Tasks, hasVirtualDeadline):
		return fmt.Errorf("%s is not written: %s gives no task a virtual deadline or a fixed priority; "+
			"leave out %s, and use --json for what it found", t.to, result.Algorithm, t.to.flag)
	}
	t.pending = file
	return nil
}

// finish writes the entry's set, if add took it.
func (t *tunedWriter) finish(entry taskfile.Entry) error {
	file := t.pending
	t.pending = nil
	if file == nil {
		return t.passOver(entry)
	}

	format := cmp.Or(t.format, file.OutputFormat())
	if t.to.rewrites && format == "csv" {
		file.KeepOpening(entry)
	}
	file.KeepDoubts(format)
	data, err := file.EncodeChecked(format)
	if err != nil {
		return file.Place(err)
	}
	if t.written == 0 {
		t.needsWaivers = file.NeedsOptions(data, format)
	}
	t.written++
	_, err = t.w.Write(data)
	return err
}

// passOver leaves out a set that is bad or not proved, unless its batch is being rewritten.
func (t *tunedWriter) passOver(entry taskfile.Entry) error {
	if !t.to.rewrites || entry.Line == 0 {
		return nil
	}
	line, isWhole := entry.Bytes()
	if !isWhole {
		return fmt.Errorf("%s would replace the input, and lose line %d; give it another path", t.to.flag, entry.Line)
	}
	t.kept++
	_, err := t.w.Write(line)
	return err
}

func hasPriority(t mcsched.TaskResult) bool        { return t.Priority > 0 }
func hasVirtualDeadline(t mcsched.TaskResult) bool { return t.VirtualDeadline.Given() }
