package batch

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// These tests run in a synctest bubble, which has its own clock, and fails if a
// goroutine is left behind.

// naturals yields 0, 1, 2 and so on without end.
func naturals(yield func(int) bool) {
	n := 0
	for yield(n) {
		n++
	}
}

func identity(_ context.Context, n int) int { return n }

func collectInto(results *[]int) func(int) error {
	return func(n int) error {
		*results = append(*results, n)
		return nil
	}
}

func TestOrderIsKept(t *testing.T) {
	const count = 200
	var inputs, want []int
	for n := range count {
		inputs = append(inputs, n)
		want = append(want, n*n)
	}
	laterIsQuicker := func(_ context.Context, n int) int {
		time.Sleep(time.Duration(count - n))
		return n * n
	}

	for _, workers := range []int{0, 1, 3, 2 * count} {
		synctest.Test(t, func(t *testing.T) {
			var got []int
			err := Map(t.Context(), workers, slices.Values(inputs), laterIsQuicker, collectInto(&got))
			if err != nil || !slices.Equal(got, want) {
				t.Errorf("%d workers: got %v, %v", workers, got, err)
			}
		})
	}
}

func TestNoInputsIsNoError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var got []int
		err := Map(t.Context(), 2, slices.Values([]int{}), identity, collectInto(&got))
		if err != nil || len(got) > 0 {
			t.Errorf("got %v, %v", got, err)
		}
	})
}

func TestTheFirstErrorStops(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		full := errors.New("full")
		var got []int
		err := Map(t.Context(), 4, naturals, identity, func(n int) error {
			got = append(got, n)
			if n >= 3 {
				return full
			}
			return nil
		})
		if !errors.Is(err, full) || !slices.Equal(got, []int{0, 1, 2, 3}) {
			t.Errorf("got %v, %v", got, err)
		}
	})
}

func TestWorkCutShortByCancellationIsNotEmitted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, cancel)
		stuckFromThree := func(ctx context.Context, n int) int {
			if n >= 3 {
				<-ctx.Done()
			}
			return n
		}

		var got []int
		err := Map(ctx, 4, naturals, stuckFromThree, collectInto(&got))
		if !errors.Is(err, context.Canceled) || !slices.Equal(got, []int{0, 1, 2}) {
			t.Errorf("got %v, %v", got, err)
		}
	})
}

func TestCancellationDoesNotWaitForInput(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, cancel)
		testEnded := make(chan struct{})
		defer close(testEnded)
		stalled := func(yield func(int) bool) {
			yield(7)
			<-testEnded
		}

		var got []int
		err := Map(ctx, 2, stalled, identity, collectInto(&got))
		if !errors.Is(err, context.Canceled) || !slices.Equal(got, []int{7}) {
			t.Errorf("got %v, %v", got, err)
		}
	})
}

func TestResultsBehindASlowInputAreBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const workers = 3
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, cancel)
		var finished atomic.Int64
		stuckAtZero := func(ctx context.Context, n int) int {
			if n == 0 {
				<-ctx.Done()
			}
			if ctx.Err() == nil {
				finished.Add(1)
			}
			return n
		}

		err := Map(ctx, workers, naturals, stuckAtZero, func(int) error { return nil })
		if !errors.Is(err, context.Canceled) || finished.Load() != aheadPerWorker*workers {
			t.Errorf("%d results were held: %v", finished.Load(), err)
		}
	})
}
