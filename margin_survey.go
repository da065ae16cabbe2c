package mcsched

import (
	"context"

	"mcsched/internal/engine"
	"mcsched/internal/study/margin"
	"mcsched/internal/study/processors"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// marginSurvey is a call of [Margin].
type marginSurvey struct {
	set     task.Set
	options Options
	// searches has one for each processor, and system has their studies.
	searches []*marginSearch
	system   margin.System

	// overall is the margins without the service, the limits and the changes. Nothing in it changes later.
	overall Margins
	// service is that of several processors.
	service        *margin.CommonService
	serviceStopped bool
}

// startSurvey finds the verdicts.
func startSurvey(ctx context.Context, set task.Set, options Options) (*marginSurvey, error) {
	y := &marginSurvey{set: set, options: options}
	if !processors.Several(set) {
		search, err := startMargins(ctx, set, options)
		y.searches = []*marginSearch{search}
		return y, err
	}
	givesDeadlines := engine.GivesDeadlines(set)
	var err error
	y.searches, err = onEachProcessor(set, options, func(part task.Set, options Options) (*marginSearch, error) {
		if givesDeadlines { // As for Check, those that are absent equal the deadlines.
			part = engine.StatingDeadlines(part)
		}
		return startMargins(ctx, part, options)
	})
	return y, err
}

func (y *marginSurvey) measure(ctx context.Context) Margins {
	for _, s := range y.searches {
		y.system = append(y.system, s.survey(ctx))
	}
	plan := margin.Plan{Surveys: y.system, AfterFactors: func() { y.sumUpFactors(ctx) }}
	isAlone := len(y.searches) == 1
	if !isAlone {
		plan.AfterService = func() { y.service, y.serviceStopped = y.system.Service(ctx) }
	}
	plan.Run(ctx, y.options.Workers)

	m := y.overall
	if isAlone {
		y.searches[0].addRest(&m)
		return m.onItsProcessor(y.set)
	}
	y.addRestOfAll(&m)
	return m
}

// sumUpFactors also shows them to whoever waits, if they are whole.
func (y *marginSurvey) sumUpFactors(ctx context.Context) {
	y.overall = y.searches[0].margins
	if len(y.searches) > 1 {
		y.overall = y.overallOfAll(ctx)
	}
	if y.options.MinMargin != "" {
		y.overall.addMinMargin(ctx, y.set, y.options)
		y.overall.markDetailsIfStopped(ctx)
	}
	if y.overall.Partial == nil {
		progress.Preview(ctx, y.overall)
	}
}
