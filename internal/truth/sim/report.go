package sim

import "mcsched/internal/model"

// Report is what happened in a run.
type Report struct {
	Tasks []TaskReport
	// Interrupts count their requests as jobs.
	Interrupts []TaskReport
	// FirstMiss is the tasks' one with the earliest deadline, or nil.
	FirstMiss *model.Miss
	// FirstLateHandler is that of the interrupts, in the order in which they ran here.
	FirstLateHandler *model.Miss
	// Tightest is the HI job that finished in HI mode with the least share of its
	// deadline to spare. Its Finish is zero if there was none.
	Tightest model.Miss
	// Switches counts the switches to HI mode, and FirstSwitch is when the first came.
	Switches    int64
	FirstSwitch Time
	TimeInHI    Time
	// TimeInKernel is the time that overheads took from the jobs.
	TimeInKernel Time
	// TimeInHandlers is the time that the interrupts took.
	TimeInHandlers Time
	// End is when the last job or request left.
	End Time
}

// TaskReport is what happened to one task's jobs.
type TaskReport struct {
	Jobs, Misses, Dropped, Overruns, Preemptions int64
	// WorstResponse and SumOfResponses are over the jobs that finished, and count from the arrival.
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

// AnyMiss returns whichever of FirstMiss and FirstLateHandler is due first, or nil.
func (r Report) AnyMiss() *model.Miss {
	first := r.FirstMiss
	if r.FirstLateHandler != nil {
		keepEarlier(&first, *r.FirstLateHandler)
	}
	return first
}

// keepEarlier replaces the first miss so far if another has an earlier deadline.
func keepEarlier(first **model.Miss, miss model.Miss) {
	if *first == nil || miss.Deadline < (*first).Deadline {
		kept := miss // Only this copy goes to the heap.
		*first = &kept
	}
}
