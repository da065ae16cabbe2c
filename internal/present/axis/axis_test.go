package axis

import (
	"testing"

	"mcsched/internal/model"
	"mcsched/task"
)

func TestRoundSpacing(t *testing.T) {
	for _, c := range []struct {
		quantum     string
		rough, want model.Time
	}{
		{"1us", 4375, 5000},
		{"1us", 1300, 1000},
		{"1us", 8000, 10_000},
		{"250us", 7, 8}, // 2 ms
		{"3", 11, 11},   // No round length is a multiple of 3.
		{"1", 0, 1},
	} {
		if got := RoundSpacing(task.MustParseTime(c.quantum), c.rough); got != c.want {
			t.Errorf("about %d of %s: got %d, want %d", c.rough, c.quantum, got, c.want)
		}
	}
}
