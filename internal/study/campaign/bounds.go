package campaign

import (
	"fmt"

	"mcsched/internal/model"
	"mcsched/internal/truth/explore"
)

// boundsEvery says for how many systems the responses are explored too, which costs more than a verdict.
const boundsEvery = 16

// boundsCheck says whether a system's responses were held against their bounds, and what was wrong.
type boundsCheck struct {
	made  bool
	fault string
}

// checkBounds explores the responses on a grid that is scale times finer.
func (w *systemWalker) checkBounds(explorer systemExplorer, s scheduled, scale Time) boundsCheck {
	if w.subject.Responses == nil {
		return boundsCheck{}
	}
	var bounds []model.Response
	var explored explore.WorstResponses
	made := explorer.ends(func() {
		bounds = w.subject.Responses(explorer.meter, w.problem(s))
		explored = explorer.memory.Responses(explorer.meter, s.Scaled(scale), s.priorities, explorer.maxStates)
	})
	if !made {
		return boundsCheck{}
	}
	return boundsCheck{made: true, fault: exceeded(explored.Tasks, bounds, scale)}
}

// exceeded describes the first response, in ticks divided by scale, that is beyond its bound. It is "" if none is.
func exceeded(responses, bounds []model.Response, scale Time) string {
	beyond := func(response, bound Time) bool { return bound != model.Unbounded && response > bound*scale }
	for i, response := range responses {
		if beyond(response.LO, bounds[i].LO) || beyond(response.HI, bounds[i].HI) {
			return fmt.Sprintf("task %d has the response %+v/%d, and the bound %+v,", i, response, scale, bounds[i])
		}
	}
	return ""
}
