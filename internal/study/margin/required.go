package margin

import (
	"context"

	"mcsched/internal/engine"
	"mcsched/task"
)

// ProvesAt reports whether a method proves the set with every budget multiplied by exactly this
// factor. A test judges the set's own priorities or virtual deadlines.
func (s *Study) ProvesAt(ctx context.Context, method *engine.Method, factor task.Time) bool {
	return s.tryWith(ctx, scaled(s.given, s.scaleAll, factor), method).passesBy(method)
}
