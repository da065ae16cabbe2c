package cli

import (
	"bytes"
	"cmp"
	"context"
	"fmt"

	"mcsched/internal/format/taskfile"
)

// setCommand is a command that takes one set or a batch.
type setCommand struct {
	flags *verdictFlags
	// doing is what the progress line says of a lone set.
	doing string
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
		return a.answerAlone(c, source)
	})
}

// withSource keeps the named file open for as long as its sets are in use.
func (a *app) withSource(flags *inputFlags, name string, use func(*taskfile.Source) error) error {
	reader, options, err := a.openTaskFile(flags, name)
	if err != nil {
		return err
	}
	defer reader.Close()
	source, err := unlessInterrupted(a.ctx, readingStep, func() (*taskfile.Source, error) {
		return taskfile.Open(reader, options)
	})
	if err != nil {
		return err
	}
	return use(source)
}

// answerAlone prints what it has even after a signal, but then writes no file.
func (a *app) answerAlone(c setCommand, source *taskfile.Source) error {
	entry, found := source.Next()
	if !found {
		return source.ErrEmpty()
	}
	file, err := unlessInterrupted(a.ctx, readingStep, entry.Parse)
	if err == nil && !c.flags.json {
		a.note("%s", file.Summary())
	}
	var out printed
	reply, err := c.answerFile(a.ctx, file, err, &out)
	c.add(&out, entry, reply, err)
	if a.ctx.Err() != nil {
		out.after = nil
	}
	return cmp.Or(a.emit(&out, false), a.ctx.Err())
}

// printed is the output for a lone set, or for a chunk of a batch.
type printed struct {
	sets   int
	status int
	text   bytes.Buffer
	notes  []string
	errors []error
	after  []func() error
	// stopped says that the rest of the chunk was left undone.
	stopped bool
}

// add takes the answer for a set, or its error.
func (c setCommand) add(out *printed, entry taskfile.Entry, reply answer, err error) {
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

	out.sets++
	out.status = max(out.status, reply.status)
	if reply.after != nil {
		out.after = append(out.after, reply.after)
	}
	if c.finish != nil {
		out.after = append(out.after, func() error { return c.finish(entry) })
	}
}

// answerFile takes what parsing a set gave.
func (c setCommand) answerFile(ctx context.Context, file *taskfile.File, refusal error, out *printed) (answer, error) {
	ctx, end := c.flags.begin(ctx, c.doing)
	defer end()
	if refusal != nil && c.reportsOverloads {
		return c.answerRefusal(ctx, refusal, out)
	}
	if refusal != nil {
		return answer{}, refusal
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
