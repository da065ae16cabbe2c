package report

import (
	"cmp"
	"context"
	"errors"
	"html/template"
	"strings"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/exact"
	"mcsched/internal/present/gantt"
	"mcsched/internal/present/terminal"
	"mcsched/task"
)

// Beyond these a chart is too dense to read, and makes the page large.
const (
	// wholeRunJobs is the most jobs, with the interrupts' requests, for which the chart shows the whole scenario.
	wholeRunJobs = 1500
	// maxCharted is the most tasks in the chart.
	maxCharted = 1000
	// wholeRuns is how many such scenarios a page has room for. More processors share that room.
	wholeRuns = 8
)

// worstRun is the chart, and what is said of it.
type worstRun struct {
	Chart        template.HTML
	Sentences    []string
	Tasks, Modes terminal.Table
}

func (c *content) addDemands(ctx context.Context, options mcsched.Options) error {
	curves, err := mcsched.Demand(ctx, c.shown, options)
	c.Stopped.Demand = ctx.Err() != nil
	if err != nil {
		return err
	}
	for _, curve := range curves {
		c.Demands = append(c.Demands, plotDemand(c.shown, curve, c.Passes()))
	}
	return nil
}

// addWorstRun shows the whole run if that has at most so many jobs. A run that cannot be drawn is no error.
func (c *content) addWorstRun(ctx context.Context, options mcsched.Options, mostJobs int64) error {
	if len(c.set.Tasks) > maxCharted {
		c.Run.Sentences = []string{"The set has too many tasks to draw."}
		return nil
	}
	jobs := mcsched.SimulateOptions{Pattern: mcsched.Worst}
	if !c.Passes() {
		jobs.Scenario = cmp.Or(c.Result.Scenario, c.checked.Scenario)
	}
	options.Brief = true
	run, err := mcsched.Simulate(ctx, engine.StatingDeadlines(c.shown), options, jobs)
	if err == nil {
		c.Run, err = drawRun(ctx, run, mostJobs)
	}
	switch {
	case err != nil && ctx.Err() != nil:
		c.Stopped.Run = true
	case err != nil:
		c.Run.Sentences = []string{"There is no chart: " + err.Error() + "."}
	case c.searchFailed():
		c.Run.Sentences = append([]string{"No deadline is tightened in this run."}, c.Run.Sentences...)
	}
	return nil
}

func jobsAndRequests(run mcsched.Simulation) (count int64) {
	for _, t := range run.Tasks {
		count += t.Jobs
	}
	return count
}

func drawRun(ctx context.Context, run mcsched.Simulation, mostJobs int64) (worstRun, error) {
	shown := mcsched.ChartOptions{Title: "The worst run found, near its first miss or switch"}
	if jobsAndRequests(run) <= mostJobs && run.Duration.Positive() {
		shown = mcsched.ChartOptions{Title: "The worst run found", From: task.Ticks(0), To: run.Duration.Time}
		if run.Closest != nil { // The text names its deadline.
			shown.To = exact.Max(shown.To, run.Closest.Deadline.Time)
		}
	}
	chart, err := run.Chart(ctx, shown)
	if errors.Is(err, gantt.ErrOverfull) { // A page's reader has no option to change.
		return worstRun{}, gantt.ErrOverfull
	}
	if err != nil {
		return worstRun{}, err
	}
	var svg strings.Builder
	if err := chart.WriteSVG(&svg); err != nil {
		return worstRun{}, err
	}

	drawn := worstRun{
		Chart: template.HTML(svg.String()), // The chart escapes every name.
		Tasks: serviceTable(run),
		Modes: simulatedModeTable(run),
	}
	if run.Switches == 0 && !run.NoSwitch {
		drawn.Sentences = []string{"This run has no switch."}
	}
	drawn.Sentences = append(drawn.Sentences, run.Message, closestCall(run), simulationSummary(run))
	return drawn, nil
}
