package report

import (
	"fmt"
	"slices"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/task"
)

// This file says what a kernel must do for a verdict to hold.

// schedulerOf returns the one that a result is about: its algorithm's, or else the one that a test judged.
func schedulerOf(r mcsched.Result) *engine.Scheduler {
	if r.NoSwitch {
		return engine.PlainEDF
	}
	if method, err := engine.Algorithms.Find(r.Algorithm); err == nil {
		return method.Needs()
	}
	if slices.ContainsFunc(r.Tasks, isRanked) {
		return engine.AMC
	}
	return engine.VirtualDeadlines
}

func isDegraded(t task.Task) bool {
	_, _, runs := t.Degraded()
	return runs
}

// rules lists them for a schedulable verdict.
func rules(set task.Set, r mcsched.Result) []string {
	return slices.Concat(schedulerRules(set, r), closingRules(r, r.Rules != nil))
}

func schedulerRules(set task.Set, r mcsched.Result) []string {
	own := schedulerOf(r).RulesFor(r.Modes != nil, slices.ContainsFunc(set.Tasks, isDegraded))
	return slices.Concat(own, r.Rules, ceilingRules(r))
}

// closingRules are about the tasks. The general wording suits jitter, locks and the like too.
func closingRules(r mcsched.Result, general bool) []string {
	budgets := "No HI job runs beyond its HI budget"
	if r.Modes != nil {
		budgets = "No job of the highest level runs beyond its last budget"
	}
	closing := []string{
		budgets + ", and a task's releases are at least a period apart.",
		"Tasks are independent, and the budgets include any overhead of the kernel that is not declared.",
	}
	if general {
		closing = []string{
			budgets + ", and a task's arrivals are at least a period apart.",
			"Nothing else delays a job, and the budgets include any overhead of the kernel that is not declared.",
		}
	}
	if r.TimeModel == mcsched.Discrete {
		closing = append(closing, onTicks(r))
	}
	return closing
}

// onTicks is what discrete time assumes.
func onTicks(r mcsched.Result) string {
	return fmt.Sprintf("Every release and completion falls on a multiple of %s.", optional(r.Tick))
}
