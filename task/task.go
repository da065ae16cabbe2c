// Package task is mcsched's model: sporadic tasks of two or more criticality levels,
// each on one processor, with exact times.
package task

import "strconv"

// MaxTasks is the largest number of tasks in a [Set].
const MaxTasks = 10_000

// Criticality says whether a task's deadlines must hold after an overrun.
type Criticality uint8

const (
	// LO tasks are dropped, or degraded, when a HI job overruns its LO budget.
	LO Criticality = iota
	// HI tasks must meet every deadline. With more levels it stands for any above the lowest: see [Task.Level].
	HI
)

// String returns "LO" or "HI".
func (c Criticality) String() string {
	if c == HI {
		return "HI"
	}
	return "LO"
}

// Task is a source of jobs. Write it with named fields: more may be added.
type Task struct {
	// Name is unique in the set. It may be empty; see [Set.TaskName].
	Name        string
	Criticality Criticality
	// Period is the least time between two arrivals. It must be positive.
	Period Time
	// Deadline is counted from the arrival. If not given it is the period. It may be
	// longer; the task's jobs then run in order.
	Deadline Time
	// BudgetLO is the most that a job runs for in normal operation.
	BudgetLO Time
	// BudgetHI is the most that a HI job ever runs for, at least BudgetLO.
	// A LO task needs none.
	BudgetHI Time
	// VirtualDeadline orders the job in normal operation. It is at most the
	// deadline, and equals that of the next mode if not given.
	VirtualDeadline Time
	// Offset is the first release of a task that is then released once every period. A
	// proof holds for any releases, so an offset can only keep a miss from being claimed.
	Offset Time

	// Jitter is the most by which a job is released after it arrives.
	Jitter Time
	// Sections are the stretches in which a job holds a shared resource. They are part of its budget.
	Sections Sections
	// NonPreemptive says that no other job runs between a job's start and its end. Interrupts do.
	NonPreemptive bool
	// NonPreemptiveStretch is the longest part of a job that is so, if the whole is not.
	NonPreemptiveStretch Time
	// Blocking is the user's own bound on all blocking, while jobs at least as urgent as one of
	// this task's keep the processor busy, once in each mode. It is taken on trust.
	Blocking Time
	// Interrupt makes this a handler, which runs above every job, in both modes, for its largest
	// budget. It has a deadline only if one is given.
	Interrupt bool
	// Priority is the one that the task has under fixed priorities. [Set.TopPriority] gives the order.
	Priority Priority
	// Processor names the one that runs every job of the task. It may be empty; see [Set.Processors].
	Processor string

	// DegradedBudget is a job's whole budget in the modes above the task's level. It is at most its own
	// budget. Zero drops the task there, and so does giving neither this nor DegradedPeriod.
	DegradedBudget Time
	// DegradedPeriod is the least time, in those modes, from the last admitted arrival to one that is admitted.
	// If it is given alone, the budget stays.
	DegradedPeriod Time
	// Middle is for more than two levels. It has the modes between the lowest, whose budget is
	// BudgetLO, and the task's own, whose budget is BudgetHI. [Task.WithBudgets] sets all three.
	Middle Modes
}

// Times returns the task's period, deadline, budgets and virtual deadline as
// written, in that order.
func (t Task) Times() []Time {
	return []Time{t.Period, t.Deadline, t.BudgetLO, t.BudgetHI, t.VirtualDeadline}
}

// Set is the tasks of one processor, or of several that they name.
type Set struct {
	Name  string
	Tasks []Task
	// Notes say how the set's file was read. Results repeat them as assumptions.
	Notes []string
	// Unused names the columns of the set's file that were not used and could matter.
	// Results name them beside the verdict.
	Unused []string
	// ProvedWith is what a tuned set was proved with. Every analysis of the set uses
	// it, except where an option says otherwise.
	ProvedWith Conditions
	// ContextSwitches has, by its name, each processor whose context switch is shorter than that of
	// ProvedWith. [Set.On] records it in that one's place.
	ContextSwitches map[string]Time
	// TopPriority says which of the tasks' priorities runs first.
	TopPriority TopPriority
	// SectionsAssumed says that some section or stretch is a safe bound on what the set's file left
	// open. No miss or infeasibility is then claimed that needs a section or a stretch.
	SectionsAssumed bool
	// Levels names the criticality levels, lowest first. It may be empty; see [Set.LevelName].
	Levels []string
	// CoreNames are those that the set's file gives the cores. Placing uses them before it invents any.
	CoreNames []string
	// UnlikeProcessors says that a task's times hold only on its own processor. A written file records
	// that, and reading it then refuses to move a task.
	UnlikeProcessors bool
	// SharedResources are those whose use on several processors was waived. Each processor has its own,
	// such as bus@core0. A written file has the one name again, and needs the same waiver.
	SharedResources []string

	// wholeUnit is that of the set of which [Set.On] made this a part.
	wholeUnit Unit
}

// TaskName returns the name of task i, or "task1", "task2", ... if it has none.
func (s Set) TaskName(i int) string {
	if name := s.Tasks[i].Name; name != "" {
		return name
	}
	return "task" + strconv.Itoa(i+1)
}

// Unit returns the finest unit that the set uses, or [Tick] if it uses none.
func (s Set) Unit() Unit {
	finest := Tick
	for i := range s.Tasks {
		t := &s.Tasks[i]
		for _, value := range [...]*Time{&t.Period, &t.Deadline, &t.BudgetLO, &t.BudgetHI, &t.VirtualDeadline} {
			finest = finer(finest, value.unit)
		}
		for _, value := range t.furtherTimes() {
			if value.Positive() {
				finest = finer(finest, value.unit)
			}
		}
	}
	if finest == Tick {
		return Tick
	}
	return finer(finest, s.wholeUnit)
}

// finer returns the finer of two units, where [Tick] stands for none.
func finer(a, b Unit) Unit {
	if a == Tick || b != Tick && b < a {
		return b
	}
	return a
}
