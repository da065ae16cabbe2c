package margin

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
)

// ErrStopped says that the context ended before a search did.
var ErrStopped = errors.New("the search for margins was stopped before its end; use a longer context.WithTimeout")

// RunAll makes the searches on so many cores, or on all for 0. It is an error if ctx ends, since they then fall short.
func RunAll(ctx context.Context, workers int, searches []func()) error {
	var guarded []func()
	for _, search := range searches {
		guarded = append(guarded, unlessStopped(ctx, search))
	}
	runEach(workers, guarded)
	if ctx.Err() != nil {
		return ErrStopped
	}
	return nil
}

func unlessStopped(ctx context.Context, search func()) func() {
	return func() {
		if ctx.Err() == nil {
			search()
		}
	}
}

// runEach starts them in order, and returns when all have ended.
func runEach(workers int, searches []func()) {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	queue := make(chan func(), len(searches))
	for _, search := range searches {
		queue <- search
	}
	close(queue)
	var pool sync.WaitGroup
	for range min(workers, len(searches)) {
		pool.Go(func() {
			for search := range queue {
				search()
			}
		})
	}
	pool.Wait()
}

// followedBy returns the searches, of which the last to end goes on with each of next that is not nil.
func followedBy(searches []func(), next ...func()) []func() {
	if len(searches) == 0 {
		searches = []func(){func() {}}
	}
	var ended atomic.Int64
	var joined []func()
	for _, search := range searches {
		joined = append(joined, func() {
			search()
			if ended.Add(1) < int64(len(searches)) {
				return
			}
			for _, call := range next {
				if call != nil {
					call()
				}
			}
		})
	}
	return joined
}
