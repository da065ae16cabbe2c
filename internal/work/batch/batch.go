// Package batch runs work on every core and keeps its order.
package batch

import (
	"context"
	"iter"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// aheadPerWorker is how many inputs, for each worker, may be taken ahead of the
// oldest unfinished one. More keeps the workers busy behind a slow input, and
// holds more results in memory.
const aheadPerWorker = 16

// job is an input, and the place where its result will be.
type job[In, Out any] struct {
	input  In
	result chan Out // It has room for the result, so a worker never waits.
}

// Map calls work on each input, on the given number of goroutines (0 for one a
// core), and emit on each result in input order. It holds a bounded number of
// results, and stops at emit's first error or when ctx ends.
func Map[In, Out any](
	ctx context.Context,
	workers int,
	inputs iter.Seq[In],
	work func(context.Context, In) Out,
	emit func(Out) error,
) error {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	group, ctx := errgroup.WithContext(ctx)

	// Each job goes down both channels: to a worker, and into the queue for emit.
	toWork := make(chan job[In, Out])
	toEmit := make(chan job[In, Out], aheadPerWorker*workers)

	go feed(ctx, inputs, toWork, toEmit) // Not waited for: its input may never come.
	for range workers {
		group.Go(func() error {
			workOn(ctx, toWork, work)
			return nil
		})
	}
	group.Go(func() error { return emitInOrder(ctx, toEmit, emit) })
	return group.Wait()
}

// feed makes a job of each input.
func feed[In, Out any](ctx context.Context, inputs iter.Seq[In], toWork, toEmit chan<- job[In, Out]) {
	defer close(toWork)
	defer close(toEmit)
	for input := range inputs {
		next := job[In, Out]{input: input, result: make(chan Out, 1)}
		if !send(ctx, toEmit, next) || !send(ctx, toWork, next) {
			return
		}
	}
}

// workOn does jobs until there are no more.
func workOn[In, Out any](ctx context.Context, jobs <-chan job[In, Out], work func(context.Context, In) Out) {
	for {
		next, ok := receive(ctx, jobs)
		if !ok {
			return
		}
		next.result <- work(ctx, next.input)
	}
}

// emitInOrder waits for each job's result in turn.
func emitInOrder[In, Out any](ctx context.Context, jobs <-chan job[In, Out], emit func(Out) error) error {
	for {
		next, ok := receive(ctx, jobs)
		if !ok {
			return ctx.Err()
		}
		result, _ := receive(ctx, next.result)
		if err := ctx.Err(); err != nil {
			return err // Even if there is a result, its work may have been cut short.
		}
		if err := emit(result); err != nil {
			return err
		}
	}
}

// send reports whether it sent the value before ctx ended.
func send[T any](ctx context.Context, to chan<- T, value T) bool {
	select {
	case to <- value:
		return true
	case <-ctx.Done():
		return false
	}
}

// receive returns false if the channel is closed or ctx ends.
func receive[T any](ctx context.Context, from <-chan T) (T, bool) {
	select {
	case value, ok := <-from:
		return value, ok
	case <-ctx.Done():
		var nothing T
		return nothing, false
	}
}
