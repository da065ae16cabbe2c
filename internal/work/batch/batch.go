// Package batch runs work on every core and keeps its order.
package batch

import (
	"context"
	"iter"
	"runtime"

	"golang.org/x/sync/errgroup"
)

// Map calls work on each input, on the given number of goroutines (0 for one a
// core), and emit on each result in input order. It holds a bounded number of
// results, and stops at emit's first error or when ctx ends.
func Map[In, Out any](ctx context.Context, workers int, inputs iter.Seq[In], work func(context.Context, In) Out, emit func(Out) error) error {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	type job struct {
		input  In
		result chan Out
	}
	group, ctx := errgroup.WithContext(ctx)
	jobs, ordered := make(chan job), make(chan job, 16*workers)
	go func() { // Not waited for: it may be blocked on input that never comes.
		defer close(jobs)
		defer close(ordered)
		for input := range inputs {
			next := job{input, make(chan Out, 1)}
			if !send(ctx, ordered, next) || !send(ctx, jobs, next) {
				return
			}
		}
	}()
	for range workers {
		group.Go(func() error {
			for next, ok := receive(ctx, jobs); ok; next, ok = receive(ctx, jobs) {
				next.result <- work(ctx, next.input)
			}
			return nil
		})
	}
	group.Go(func() error {
		for next, ok := receive(ctx, ordered); ok; next, ok = receive(ctx, ordered) {
			// Work that ends after ctx does may have been cut short.
			if result, _ := receive(ctx, next.result); ctx.Err() == nil {
				if err := emit(result); err != nil {
					return err
				}
			}
		}
		return ctx.Err()
	})
	return group.Wait()
}

func send[T any](ctx context.Context, to chan<- T, value T) bool {
	select {
	case to <- value:
		return true
	case <-ctx.Done():
		return false
	}
}

func receive[T any](ctx context.Context, from <-chan T) (value T, ok bool) {
	select {
	case value, ok = <-from:
	case <-ctx.Done():
	}
	return value, ok
}
