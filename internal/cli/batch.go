package cli

import (
	"context"
	"iter"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/work/batch"
	"mcsched/internal/work/progress"
)

const (
	// A chunk of a batch goes to a core at a time, since a small set takes less time than
	// handing it over. It ends at so many sets or bytes.
	chunkSets  = 16
	chunkBytes = 16 << 10
)

// answerBatch goes on printing after a signal, up to the first set that was not finished.
func (a *app) answerBatch(c setCommand, source *taskfile.Source) error {
	if c.refuseBatch != nil {
		if err := c.refuseBatch(); err != nil {
			return err
		}
	}
	defer collectSeldom()()
	ctx, end := progress.Begin(a.ctx, "sets done", 0)
	defer end()
	ctx, giveUp := context.WithCancel(ctx)
	defer giveUp()

	sets := 0
	work := func(_ context.Context, entries []taskfile.Entry) *printed { return c.answerChunk(ctx, entries) }
	emit := func(out *printed) error {
		sets += out.sets
		err := a.emit(out, true)
		if err == nil && out.stopped {
			a.notePartial(sets)
			err = ctx.Err()
		}
		if err != nil {
			giveUp()
		}
		return err
	}
	err := batch.Map(context.WithoutCancel(ctx), c.flags.jobs, chunks(source), work, emit)
	if err == nil && sets == 0 {
		return source.ErrEmpty()
	}
	return err
}

// notePartial is for a stream of sets that a signal has ended.
func (a *app) notePartial(sets int) {
	a.note("the output is partial: it ends after %s", plaintext.Count(sets, "set"))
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

func (c setCommand) answerChunk(ctx context.Context, entries []taskfile.Entry) *printed {
	out, quiet := new(printed), progress.Unwatched(ctx)
	for _, entry := range entries {
		file, err := entry.Parse()
		reply, err := c.answerFile(quiet, file, err, out)
		if ctx.Err() != nil {
			out.stopped = true
			break
		}
		c.add(out, entry, reply, err)
		progress.Advance(ctx, 1)
	}
	out.stopped = out.stopped || len(entries) == 0 && ctx.Err() != nil
	return out
}
