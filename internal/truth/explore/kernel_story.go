package explore

import (
	"fmt"
	"strings"
)

// toldStretches keeps a story to a paragraph. The last ones say most about the miss.
const toldStretches = 30

// Words put a run's tasks and instants as a reader knows them.
type Words struct {
	Task func(int) string
	Time func(Time) string
}

// String numbers the tasks from 1, and gives times in ticks.
func (r *Run) String() string {
	return r.Tell(Words{
		Task: func(i int) string { return fmt.Sprint("task ", i+1) },
		Time: func(t Time) string { return fmt.Sprint(t) },
	})
}

// Tell describes the miss, and then the run that leads to it.
func (r *Run) Tell(w Words) string {
	var clauses []string
	for _, s := range r.Stretches {
		if !s.matters() {
			continue
		}
		when := "at " + w.Time(s.From)
		if s.To > s.From {
			when = "from " + w.Time(s.From) + " to " + w.Time(s.To)
		}
		clauses = append(clauses, when+" "+s.tell(w))
	}
	if untold := len(clauses) - toldStretches; untold > 0 {
		clauses = clauses[untold-1:]
		clauses[0] = fmt.Sprintf("the run starts with %d other steps", untold)
	}
	miss := fmt.Sprintf("The job of %s released at %s is unfinished at its deadline, %s",
		w.Task(r.Task), w.Time(r.Event), w.Time(r.Deadline))
	return miss + ", in this run: " + strings.Join(clauses, "; ") + "."
}

// matters is false for a stretch that takes no time, and neither brings a job nor removes one.
func (s Stretch) matters() bool {
	return s.To > s.From || s.Act == Interrupt || s.Act == StopsJob || s.Act == ModeSwitch
}

func (s Stretch) tell(w Words) string {
	var ends string
	if s.Ends {
		ends = " and ends"
	}
	switch s.Act {
	case IdlesMasked:
		return "the processor is idle and masked"
	case Interrupt:
		return "an interrupt takes " + w.Task(s.Task) + "'s release of " + w.Time(s.Event)
	case ContextSwitch:
		return "a context switch"
	case Runs:
		return w.Task(s.Task) + " runs" + ends
	case RunsMasked:
		return w.Task(s.Task) + " runs masked" + ends
	case StopsJob:
		return "the budget timer stops " + w.Task(s.Task)
	case ModeSwitch:
		return "the switch to HI mode"
	}
	return "the budget timer's handler runs for " + w.Task(s.Task)
}
