package progress

import (
	"slices"
	"testing"
)

func TestTheBoardFollowsTheOldestOpenSteps(t *testing.T) {
	ctx, board := Watch(t.Context())
	want := func(steps ...Step) {
		t.Helper()
		if got := board.Now(); !slices.Equal(got, steps) {
			t.Errorf("got %v, want %v", got, steps)
		}
	}
	first, endFirst := Begin(ctx, "first", 3)
	second, endSecond := Begin(ctx, "second", 0)
	inner, endInner := Begin(first, "inner", 0)
	Advance(first, 2)
	Advance(inner, 7)
	Advance(Unwatched(second), 1)
	Begin(Unwatched(second), "hidden", 0)
	want(Step{"first", 2, 3}, Step{"inner", 7, 0})
	endInner()
	want(Step{"first", 2, 3})
	endFirst()
	endFirst()
	want(Step{"second", 0, 0})
	endSecond()
	want()
}

func TestAPreviewReachesOnlyWhoAskedForItsType(t *testing.T) {
	var got []int
	ctx := WithPreview(t.Context(), func(n int) { got = append(got, n) })
	Preview(ctx, "text")
	Preview(ctx, 1)
	Preview(t.Context(), 2)
	if !slices.Equal(got, []int{1}) {
		t.Errorf("got %v", got)
	}
}
