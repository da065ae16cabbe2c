package cli

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"iter"
	"runtime/debug"

	"mcsched/internal/format/taskfile"
	"mcsched/internal/work/batch"
)

const (
	// A chunk of a batch goes to a core at a time, since a small set takes less time than
	// handing it over. It ends at so many sets or bytes.
	chunkSets  = 16
	chunkBytes = 16 << 10
	// batchGCPercent collects seldom: a batch's live heap is tiny.
	batchGCPercent = 400
)

// setCommand is a command that takes one set or a batch.
type setCommand struct {
	flags *verdictFlags
	// refuseBatch, if not nil, is called if the file is a batch. It may refuse flags that are for one set.
	refuseBatch func() error
	// decide may run on any core.
	decide func(context.Context, *taskfile.File) (answer, error)
	// reportsOverloads answers for a file that is refused, if it is overloaded anyway.
	reportsOverloads bool
	// unwritten are the outputs that such an answer must say it leaves out.
	unwritten []output
	// finish, if not nil, is called in input order after each set, even one that was bad input.
	finish func(taskfile.Entry) error
}

// oneSetOnly refuses the first of the outputs that is given.
func oneSetOnly(outputs ...output) error {
	for _, o := range outputs {
		if o.given() {
			return fmt.Errorf("%s is for one set, not a batch; "+
				"give a file with one, as .json or with --format json", o.flag)
		}
	}
	return nil
}

// eachSet answers for every set of the named file, in order.
func (a *app) eachSet(c setCommand, name string) error {
	if err := cmp.Or(c.flags.analysis.Validate(), checkJobs(c.flags.jobs)); err != nil {
		return err
	}
	return a.withSource(&c.flags.inputFlags, name, func(source *taskfile.Source) error {
		if source.Batch() {
			return a.answerBatch(c, source)
		}
		return a.answerAll(c, source)
	})
}

// withSource keeps the named file open for as long as its sets are in use.
func (a *app) withSource(flags *inputFlags, name string, use func(*taskfile.Source) error) error {
	options, err := a.readOptions(flags, name)
	if err != nil {
		return err
	}
	reader, err := a.open(name)
	if err != nil {
		return err
	}
	defer reader.Close()
	source, err := taskfile.Open(reader, options)
	if err != nil {
		return err
	}
	return use(source)
}

func (a *app) answerBatch(c setCommand, source *taskfile.Source) error {
	if c.refuseBatch != nil {
		if err := c.refuseBatch(); err != nil {
			return err
		}
	}
	usual := debug.SetGCPercent(batchGCPercent)
	defer debug.SetGCPercent(usual)
	return a.answerAll(c, source)
}

func (a *app) answerAll(c setCommand, source *taskfile.Source) error {
	sets := 0
	err := batch.Map(a.ctx, c.flags.jobs, chunks(source), c.answerChunk, func(out *printed) error {
		sets += out.sets
		return a.emit(out, source.Batch())
	})
	if err == nil && sets == 0 {
		return source.ErrEmpty()
	}
	return err
}

// chunks groups the sets. It does not hold one back while it waits for more input.
func chunks(source *taskfile.Source) iter.Seq[[]taskfile.Entry] {
	return func(yield func([]taskfile.Entry) bool) {
		var chunk []taskfile.Entry
		size := 0
		for entry, ok := source.Next(); ok; entry, ok = source.Next() {
			chunk = append(chunk, entry)
			size += entry.Size()
			if len(chunk) < chunkSets && size <= chunkBytes && source.Ready() {
				continue
			}
			if !yield(chunk) {
				return
			}
			chunk = nil
			size = 0
		}
		yield(chunk)
	}
}

// printed is the output for a chunk.
type printed struct {
	sets   int
	status int
	text   bytes.Buffer
	notes  []string
	errors []error
	after  []func() error
}

func (c setCommand) answerChunk(ctx context.Context, entries []taskfile.Entry) *printed {
	out := &printed{sets: len(entries)}
	for _, entry := range entries {
		reply, err := c.answerEntry(ctx, entry, out)
		if err == nil {
			err = reply.write(&out.text, c.flags.json, entry.Line)
		}
		if err != nil {
			out.errors = append(out.errors, err)
			reply = errorAnswer(err)
		}
		if err != nil && entry.Line > 0 {
			_ = reply.write(&out.text, c.flags.json, entry.Line) // Text always encodes.
		}

		out.status = max(out.status, reply.status)
		if reply.after != nil {
			out.after = append(out.after, reply.after)
		}
		if c.finish != nil {
			out.after = append(out.after, func() error { return c.finish(entry) })
		}
	}
	return out
}

func (c setCommand) answerEntry(ctx context.Context, entry taskfile.Entry, out *printed) (answer, error) {
	ctx, cancel := c.flags.limit(ctx)
	defer cancel()
	file, err := entry.Parse()
	if err != nil && c.reportsOverloads {
		return c.answerRefusal(ctx, err, out)
	}
	if err != nil {
		return answer{}, err
	}
	if !file.InBatch() && !c.flags.json {
		out.notes = append(out.notes, file.Summary())
	}
	reply, err := c.decide(ctx, file)
	if err != nil {
		return answer{}, file.Place(err)
	}
	return reply, nil
}

// emit prints a chunk. In a batch an error is noted, and the rest still run.
func (a *app) emit(out *printed, inBatch bool) error {
	for _, note := range out.notes {
		a.note("%s", note)
	}
	if !inBatch && len(out.errors) > 0 {
		return out.errors[0]
	}
	if _, err := out.text.WriteTo(a.stdout); err != nil {
		return fmt.Errorf("cannot write the results: %w", err)
	}
	for _, err := range out.errors {
		a.note("%s", withFlags(err))
	}
	a.status = max(a.status, out.status)
	for _, after := range out.after {
		if err := after(); err != nil {
			return err
		}
	}
	return nil
}
