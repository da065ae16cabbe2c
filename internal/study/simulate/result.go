package simulate

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"mcsched"
	"mcsched/internal/engine/grid"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/internal/present/gantt"
	"mcsched/internal/present/perfetto"
	"mcsched/internal/render"
	"mcsched/internal/truth/sim"
	"mcsched/internal/work"
	"mcsched/task"
)

// Result is what simulate --json prints.
type Result struct {
	FormatVersion int               `json:"format_version"`
	Name          string            `json:"name,omitempty"`
	Verdict       mcsched.Verdict   `json:"verdict"`
	Algorithm     string            `json:"algorithm"`
	Reason        model.Reason      `json:"reason"`
	Message       string            `json:"message"`
	TimeModel     mcsched.TimeModel `json:"time_model"`
	Unit          task.Unit         `json:"unit"`
	Tick          mcsched.Quantity  `json:"tick"`
	Duration      mcsched.Quantity  `json:"duration"`
	Counts
	Switches     int64            `json:"switches"`
	TimeInHI     mcsched.Quantity `json:"time_in_hi"`
	TimeInKernel mcsched.Quantity `json:"time_in_kernel"`
	Miss         *mcsched.Miss    `json:"miss,omitempty"`
	Tasks        []TaskResult     `json:"tasks"`
	Assumptions  []string         `json:"assumptions,omitempty"`

	report sim.Report
}

// Counts are for one task or for all.
type Counts struct {
	Jobs        int64 `json:"jobs"`
	Misses      int64 `json:"misses"`
	Lost        int64 `json:"lo_jobs_lost"`
	Overruns    int64 `json:"overruns"`
	Preemptions int64 `json:"preemptions"`
}

// TaskResult is one task's part. The mean is rounded to a quantum.
type TaskResult struct {
	Name            string           `json:"name"`
	VirtualDeadline mcsched.Quantity `json:"virtual_deadline,omitzero"`
	Priority        int              `json:"priority,omitempty"`
	Counts
	WorstResponse mcsched.Quantity `json:"worst_response,omitzero"`
	MeanResponse  mcsched.Quantity `json:"mean_response,omitzero"`
}

func counts(t sim.TaskReport) Counts {
	return Counts{t.Jobs, t.Misses, t.Dropped, t.Overruns, t.Preemptions}
}

func (r *Run) simulate(ctx context.Context, observe func(sim.Event)) (report sim.Report, err error) {
	meter, config := work.NewMeter(ctx), r.config()
	config.Observe, config.Kernel = observe, r.kernel
	if meter.Within(1<<60, func() { report = sim.Run(meter, config) }) != "" {
		return report, errors.New("the simulation was stopped before its end; use a shorter --duration or a longer --timeout")
	}
	return report, nil
}

// Execute simulates, and writes a trace if trace is not nil.
func (r *Run) Execute(ctx context.Context, trace io.Writer) (Result, error) {
	var observe func(sim.Event)
	if trace != nil {
		writer := perfetto.Start(trace, r.tasks, r.names, r.grid.Time)
		defer writer.End()
		observe = writer.Observe
	}
	report, err := r.simulate(ctx, observe)
	if err != nil {
		return Result{}, err
	}
	at := func(t model.Time) mcsched.Quantity { return mcsched.Quantity{Time: r.grid.Time(t)} }
	result := Result{
		FormatVersion: mcsched.FormatVersion, Name: r.grid.Set.Name, Verdict: mcsched.NoMissFound, Algorithm: "simulation",
		Reason: model.SimulatedOnly, Message: "No deadline was missed in this run, which proves nothing about others.",
		TimeModel: mcsched.Discrete, Unit: r.grid.Unit, Tick: at(r.grid.Problem.Tick), Duration: at(report.End),
		Counts: counts(report.Total()), Switches: report.Switches, TimeInHI: at(report.TimeInHI), TimeInKernel: at(report.TimeInKernel),
		Assumptions: slices.Concat(r.grid.Set.Notes, r.notes), report: report,
	}
	if r.grid.Problem.Continuous {
		result.TimeModel = mcsched.Continuous
	}
	for i := range r.grid.Set.Tasks {
		result.Tasks = append(result.Tasks, TaskResult{Name: r.grid.Set.TaskName(i)})
	}
	for i, t := range report.Tasks {
		entry := &result.Tasks[r.grid.Index[i]]
		entry.VirtualDeadline, entry.Counts = at(r.tasks[i].Virtual), counts(t)
		if r.kernel.Priorities != nil {
			entry.VirtualDeadline, entry.Priority = mcsched.Quantity{}, r.kernel.Priorities[i]
		}
		if finished := t.Jobs - t.Dropped; finished > 0 {
			entry.WorstResponse, entry.MeanResponse = at(t.WorstResponse), at(model.Time(math.Round(t.SumOfResponses/float64(finished))))
		}
	}
	if miss := report.FirstMiss; miss != nil {
		result.Miss = &mcsched.Miss{Task: r.names[miss.Task], Release: at(miss.Release), Deadline: at(miss.Deadline), Finish: at(miss.Finish)}
		result.Verdict, result.Reason = mcsched.Misses, model.DeadlineMissed
		result.Message = fmt.Sprintf("%s missed. First, %s.", plaintext.Count(result.Misses, "deadline"), result.Miss)
		if r.grid.Problem.Rounded {
			result.Verdict, result.Reason = mcsched.NotProven, model.MissNotAsWritten
			result.Message += " The times were rounded, so this may not hold for the values as written."
		}
	}
	return result, nil
}

// Chart simulates again, to draw the interval given, or one that tells most.
func (r *Run) Chart(ctx context.Context, result Result, from, to task.Time) (*gantt.Chart, error) {
	chart := &gantt.Chart{Title: string(result.Verdict) + ": " + result.Message, Tasks: r.tasks, Names: r.names, Real: r.grid.Time}
	chart.Focus(result.report)
	span := chart.To - chart.From
	for _, end := range []struct {
		flag  string
		given task.Time
		value *model.Time
	}{{"--from", from, &chart.From}, {"--to", to, &chart.To}} {
		var err error
		if end.given.Positive() {
			end.given, err = grid.Adopt(r.grid.Set, end.flag, end.given)
		}
		if err == nil && end.given.Given() {
			*end.value, _, err = r.grid.Quanta(end.given)
		}
		if err != nil {
			return nil, err
		}
	}
	switch {
	case from.Given() && !to.Given():
		chart.To = chart.From + span
	case to.Given() && !from.Given():
		chart.From = max(0, chart.To-span)
	}
	if chart.From >= chart.To {
		return nil, errors.New("--to must be later than --from")
	}
	_, err := r.simulate(ctx, chart.Observe)
	if chart.Overfull {
		err = fmt.Errorf("the chart would hold more than %d events; bring --from and --to closer", gantt.MaxEvents)
	}
	return chart, err
}

// WriteText writes the result for a terminal.
func (r Result) WriteText(w io.Writer) {
	fmt.Fprintf(w, "%s (%s)\n", r.Verdict, r.Algorithm)
	render.Paragraph(w, "", r.Message)
	render.List(w, "Assumptions", r.Assumptions)
	fmt.Fprintln(w)
	render.Paragraph(w, "", r.Summary())
	var rows [][]string
	order := "virtual deadline"
	for _, t := range r.Tasks {
		row := []string{t.Name, render.Optional(t.VirtualDeadline)}
		if t.Priority > 0 {
			order, row[1] = "priority", strconv.Itoa(t.Priority)
		}
		for _, count := range []int64{t.Jobs, t.Misses, t.Lost, t.Overruns, t.Preemptions} {
			row = append(row, strconv.FormatInt(count, 10))
		}
		rows = append(rows, append(row, render.Optional(t.WorstResponse), render.Optional(t.MeanResponse)))
	}
	render.Table(w, 1, []string{"task", order, "jobs", "missed", "lost", "overran", "preempted", "worst response", "mean"}, rows)
}

// Closest describes the HI job that came nearest to its deadline after a switch, if there was one.
func (r *Run) Closest(result Result) string {
	job := result.report.Tightest
	if job.Finish == 0 || job.Finish > job.Deadline {
		return ""
	}
	show := func(t model.Time) string { return plaintext.Time(r.grid.Time(t)) }
	when := show(job.Deadline-job.Finish) + " before"
	if job.Finish == job.Deadline {
		when = "exactly at"
	}
	return fmt.Sprintf("The job of %s released at %s finishes %s its deadline.", r.names[job.Task], show(job.Release), when)
}

// Summary returns the totals in a sentence.
func (r Result) Summary() string {
	return fmt.Sprintf("%s in %s. Preemptions: %d. Switches: %d. Time in HI mode: %s. LO jobs lost: %d.",
		plaintext.Count(r.Jobs, "job"), plaintext.Time(r.Duration.Time), r.Preemptions, r.Switches, plaintext.Time(r.TimeInHI.Time), r.Lost)
}
