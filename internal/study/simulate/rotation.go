package simulate

import (
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
)

// placements is how many places a periodic job's sections take in turn: its start, its middle and its end.
const placements = 3

// rotate gives the chosen jobs, which are released on arrival and hold nothing, jitter and sections.
func (r *Run) rotate() {
	punctual := r.jobs
	r.jobs = func() sim.Config {
		config := punctual()
		config.Jobs = newRotation(config.Jobs, r.System)
		config.Requests = newRotation(config.Requests, model.System{Tasks: r.InterruptsAsTasks()})
		return config
	}
}

// rotation is a source in which every other job, from the first, is released as late as it can be,
// and the others as early. Each job holds its task's sections one after the other, as far as they fit.
type rotation struct {
	punctual sim.Source
	turns    []turn // by task
}

type turn struct {
	jitter   model.Time
	sections []model.Section
	// The number of jobs so far, and the last one's release and holds.
	jobs     int64
	released model.Time
	holds    []model.Hold
}

func newRotation(punctual sim.Source, system model.System) *rotation {
	turns := make([]turn, len(system.Tasks))
	for i, sections := range system.Holdable() {
		turns[i] = turn{jitter: system.Tasks[i].Jitter, sections: sections}
	}
	return &rotation{punctual: punctual, turns: turns}
}

func (r *rotation) Twin() sim.Source {
	return &rotation{punctual: r.punctual.Twin(), turns: slices.Clone(r.turns)}
}

func (r *rotation) Next(task int, job *sim.Job) bool {
	if !r.punctual.Next(task, job) {
		return false
	}
	t := &r.turns[task]
	if t.jobs%2 == 0 {
		job.Release += t.jitter
	}
	job.Release = max(job.Release, t.released)
	t.released = job.Release
	job.Holds = t.place(job.Execution)
	t.jobs++
	return true
}

// place starts each job with the next section of the list, so that each is held even if they do not all fit.
func (t *turn) place(execution model.Time) []model.Hold {
	t.holds = t.holds[:0]
	var used model.Time
	for k := 0; k < len(t.sections) && used < execution; k++ {
		section := t.sections[(t.jobs+int64(k))%int64(len(t.sections))]
		length := min(section.Length, execution-used)
		t.holds = append(t.holds, model.Hold{Resource: section.Resource, At: used, Length: length})
		used += length
	}
	start := (execution - used) * model.Time(t.jobs%placements) / (placements - 1)
	for k := range t.holds {
		t.holds[k].At += start
	}
	return t.holds
}
