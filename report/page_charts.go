package report

import (
	"context"
	"errors"
	"html/template"
	"strings"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/present/gantt"
	"mcsched/task"
)

// Beyond these a chart is too dense to read, and makes the page large.
const (
	// wholeRunJobs is the most jobs, with the interrupts' requests, for which the chart shows the whole scenario.
	wholeRunJobs = 1500
	// maxCharted is the most tasks in the chart.
	maxCharted = 200
	// wholeRuns is how many such scenarios a page has room for. More processors share that room.
	wholeRuns = 8
)

// addCharts draws the demand and the worst run. It shows the whole run if that has at most so many jobs.
func (c *content) addCharts(ctx context.Context, options mcsched.Options, mostJobs int64) error {
	set := c.shown
	curves, err := mcsched.Demand(ctx, set, options)
	if err != nil {
		return err
	}
	for _, curve := range curves {
		c.Demands = append(c.Demands, plotDemand(set, curve, c.Result.Verdict == mcsched.Schedulable))
	}

	if len(set.Tasks) > maxCharted {
		c.Simulation = []string{"The set has too many tasks to draw."}
		return nil
	}
	if c.searchFailed() {
		c.Simulation = []string{"No virtual deadlines were proved, so none is tightened here."}
	}
	if err := c.addWorstRun(ctx, engine.StatingDeadlines(set), options, mostJobs); err != nil {
		c.Simulation = append(c.Simulation, "There is no chart: "+err.Error()+".")
	}
	return ctx.Err()
}

func jobsAndRequests(run mcsched.Simulation) (count int64) {
	for _, t := range run.Tasks {
		count += t.Jobs
	}
	return count
}

func (c *content) addWorstRun(ctx context.Context, set task.Set, options mcsched.Options, mostJobs int64) error {
	jobs := mcsched.SimulateOptions{Pattern: mcsched.Worst, Scenario: c.Result.Scenario}
	run, err := mcsched.Simulate(ctx, set, options, jobs)
	if err != nil {
		return err
	}
	shown := mcsched.ChartOptions{Title: "The worst run found"}
	if jobsAndRequests(run) <= mostJobs && run.Duration.Positive() {
		shown.From = task.Ticks(0)
		shown.To = run.Duration.Time
	}
	chart, err := run.Chart(ctx, shown)
	if errors.Is(err, gantt.ErrOverfull) { // A page's reader has no option to change.
		return gantt.ErrOverfull
	}
	if err != nil {
		return err
	}
	var svg strings.Builder
	if err := chart.WriteSVG(&svg); err != nil {
		return err
	}
	c.Gantt = template.HTML(svg.String()) // The chart escapes every name.

	if run.Switches == 0 && !run.NoSwitch {
		c.Simulation = append(c.Simulation, "This run has no switch.")
	}
	c.Simulation = append(c.Simulation, run.Message, closestCall(run), simulationSummary(run))
	c.SimulatedTasks = serviceTable(run)
	c.SimulatedModes = simulatedModeTable(run)
	return nil
}
