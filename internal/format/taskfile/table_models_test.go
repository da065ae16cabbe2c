package taskfile

import "testing"

func TestArrivalCurvesAreRefused(t *testing.T) {
	importCase{
		model:  `[{"name": "a", "period": 10, "wcet": 1, "arrival curve": [10, [[1, 1], [5, 2]]]}]`,
		waiver: "arrival curve", says: "least time between two releases", want: "a T10 C1",
	}.check(t)
}
