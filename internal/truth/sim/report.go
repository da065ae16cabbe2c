package sim

import "mcsched/internal/model"

// Report is what happened in a run.
type Report struct {
	Tasks []TaskReport
	// FirstMiss is the one with the earliest deadline, or nil.
	FirstMiss *model.Miss
	// Tightest is the HI job that finished in HI mode with the least share of its
	// deadline to spare. Its Finish is zero if there was none.
	Tightest model.Miss
	// Switches counts the switches to HI mode, and FirstSwitch is when the first came.
	Switches    int64
	FirstSwitch Time
	TimeInHI    Time
	// TimeInKernel is the time that overheads took from the jobs.
	TimeInKernel Time
	// End is when the last job left.
	End Time
}

// TaskReport is what happened to one task's jobs.
type TaskReport struct {
	Jobs, Misses, Dropped, Overruns, Preemptions int64
	// WorstResponse and SumOfResponses are over the jobs that finished.
	WorstResponse  Time
	SumOfResponses float64
}

func (t *TaskReport) addResponse(response Time) {
	t.WorstResponse = max(t.WorstResponse, response)
	t.SumOfResponses += float64(response)
}

// Total returns the sums of the tasks' counts.
func (r *Report) Total() TaskReport {
	var total TaskReport
	for _, t := range r.Tasks {
		total.Jobs += t.Jobs
		total.Misses += t.Misses
		total.Dropped += t.Dropped
		total.Overruns += t.Overruns
		total.Preemptions += t.Preemptions
	}
	return total
}

// Kind is what an Event tells.
type Kind uint8

// The kinds of event.
const (
	// Ran is an unbroken stretch of execution in one mode, from From to To.
	Ran Kind = iota
	// Finished and Dropped are a job's life, from its release at From to To.
	Finished
	Dropped
	// InHI is a stay in HI mode, caused by Task.
	InHI
)

// Event is told when it ends, so events come in order of To.
type Event struct {
	Kind     Kind
	Task     int
	From, To Time
	// Executed is how long a job that has left ran for.
	Executed Time
	// Overrun marks a stretch beyond the LO budget.
	Overrun bool
	// Missed marks a job that left late.
	Missed bool
}
