// Package progress tells whoever waits for a long call how far it is. All goes through the
// context, changes no result, and costs next to nothing unless someone watches.
package progress

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
)

// Board has the steps that are under way. It is safe for concurrent use.
type Board struct {
	mutex sync.Mutex
	root  step
}

type step struct {
	board *Board
	name  string
	total int64
	done  atomic.Int64
	// within has the open steps that are part of this one, oldest first. The board's mutex guards it.
	within []*step
}

// Step is how far one is. Total is 0 if it is not known.
type Step struct {
	Name        string
	Done, Total int64
}

type stepKey struct{}

// Watch returns a context whose steps are on the board.
func Watch(ctx context.Context) (context.Context, *Board) {
	board := new(Board)
	board.root.board = board
	return context.WithValue(ctx, stepKey{}, &board.root), board
}

// Unwatched returns a context whose steps are on no board.
func Unwatched(ctx context.Context) context.Context {
	if stepOf(ctx) == nil {
		return ctx
	}
	return context.WithValue(ctx, stepKey{}, (*step)(nil))
}

func stepOf(ctx context.Context) *step {
	s, _ := ctx.Value(stepKey{}).(*step)
	return s
}

// Begin opens a step within that of ctx, until end is first called. total is what it has to count, or 0.
// Its name must hold no text of the user's.
func Begin(ctx context.Context, name string, total int64) (_ context.Context, end func()) {
	outer := stepOf(ctx)
	if outer == nil {
		return ctx, func() {}
	}
	s := &step{board: outer.board, name: name, total: total}
	s.board.mutex.Lock()
	defer s.board.mutex.Unlock()
	outer.within = append(outer.within, s)
	return context.WithValue(ctx, stepKey{}, s), func() {
		s.board.mutex.Lock()
		defer s.board.mutex.Unlock()
		outer.within = slices.DeleteFunc(outer.within, func(other *step) bool { return other == s })
	}
}

// Advance counts so many more as done in the step of ctx.
func Advance(ctx context.Context, count int64) {
	if s := stepOf(ctx); s != nil {
		s.done.Add(count)
	}
}

// Now returns the oldest open step, then the oldest within that, and so on.
func (b *Board) Now() []Step {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	var steps []Step
	for s := &b.root; len(s.within) > 0; {
		s = s.within[0]
		steps = append(steps, Step{Name: s.name, Done: s.done.Load(), Total: s.total})
	}
	return steps
}

type previewKey[T any] struct{}

// WithPreview returns a context under which show gets what a call knows of its answer before it returns.
// show may run on any goroutine, and has ended by then.
func WithPreview[T any](ctx context.Context, show func(T)) context.Context {
	return context.WithValue(ctx, previewKey[T]{}, show)
}

// Preview is for the call.
func Preview[T any](ctx context.Context, early T) {
	if show, isWanted := ctx.Value(previewKey[T]{}).(func(T)); isWanted {
		show(early)
	}
}
