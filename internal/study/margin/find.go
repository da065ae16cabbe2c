package margin

import (
	"cmp"
	"context"
	"slices"

	"mcsched/internal/work/progress"
)

// This file puts the searches in order: docs/margins.md, "The order, and partial margins".

// Found is what a study finds. If the context ends first, each figure that it has is still proved.
type Found struct {
	// All is for every budget. HI is for the HI budgets alone, or nil if there are none.
	All, HI *Reach
	// Limits has an entry for each task of a set that passes. Changes is for one that
	// does not, smallest first. They are nil beyond [MaxLimited] and [MaxDetailed] tasks.
	Limits  []TaskLimits
	Changes []Change
	// Service is nil if the set is not proved even with every task dropped above its level.
	Service *Service
	// ServiceStopped says that Service may fall short, or be nil for that cause alone.
	// TasksStopped says that some Limits are zero, or that Changes may lack some, or have them too large.
	ServiceStopped, TasksStopped bool
}

// Survey is a study to be made.
type Survey struct {
	Study *Study
	// Passes is the verdict on its set as it is.
	Passes bool
	Found  *Found
	// AfterFactors may read All and HI of Found.
	AfterFactors func()
}

// Plan is the studies of all processors. Each After function is called once, on one of the workers while the
// others go on, and even if the context has ended.
type Plan struct {
	Surveys []Survey
	// AfterFactors follows those of all surveys. AfterService may read the Service of each.
	AfterFactors, AfterService func()
}

// Run finds the factors, then the service, and then the figures of each task, on one pool of so many cores, or of all
// for 0. A core does not wait for one kind to end before it starts on the next.
func (p Plan) Run(ctx context.Context, workers int) {
	forFactors, endFactors := progress.Begin(ctx, "finding the overall factors", 0)
	forService, endService := progress.Begin(ctx, "finding the LO service", 0)
	forTasks, endTasks := progress.Begin(ctx, "trying each task", p.detailedTasks())

	var factors, service, byTask []func()
	for _, v := range p.Surveys {
		factors = append(factors, v.factorSearches(forFactors)...)
		service = append(service, func() { v.findService(forService) })
		byTask = append(byTask, v.taskSearches(forTasks)...)
	}
	runEach(workers, slices.Concat(
		followedBy(factors, p.AfterFactors, endFactors),
		followedBy(service, p.AfterService, endService),
		followedBy(byTask, endTasks)))
}

func (p Plan) detailedTasks() (count int64) {
	for _, v := range p.Surveys {
		if v.Study.DetailsTasks(v.Passes) {
			count += int64(len(v.Study.set.Tasks))
		}
	}
	return count
}

// DetailsTasks reports whether each task gets its limits, if the set passes, or else its changes.
func (s *Study) DetailsTasks(passes bool) bool {
	return !s.OnlyOverall && (len(s.set.Tasks) <= MaxDetailed || passes && len(s.set.Tasks) <= MaxLimited)
}

// StoppedReach is one that has no figure.
func StoppedReach() *Reach {
	return &Reach{Obstacle: Obstacle{Failure: Failure{Cause: Stopped}}, Partial: true}
}

func (v Survey) factorSearches(ctx context.Context) []func() {
	s, found := v.Study, v.Found
	found.All = StoppedReach()
	searches := []func(){unlessStopped(ctx, func() { found.All = s.reach(ctx, allBudgets, v.Passes) })}
	if !slices.ContainsFunc(s.set.Tasks, hasHIBudget) {
		return followedBy(searches, v.AfterFactors)
	}
	found.HI = StoppedReach()
	searches = append(searches, unlessStopped(ctx, func() { found.HI = s.reach(ctx, hiBudgets, v.Passes) }))
	carryOver := func() {
		s.carryOver(ctx, found.All, found.HI)
		found.HI.Partial = found.HI.Partial || found.All.Partial && s.carriesOver()
	}
	return followedBy(searches, carryOver, v.AfterFactors)
}

func (v Survey) findService(ctx context.Context) {
	found := v.Found
	if ctx.Err() == nil {
		found.Service = v.Study.service(ctx, v.Passes)
	}
	if ctx.Err() != nil {
		found.Service, found.ServiceStopped = found.Service.provedPart(), true
	}
}

// provedPart is for a search that was stopped. Every trial has failed since, so only its passes say anything.
func (s *Service) provedPart() *Service {
	if s == nil || !s.Share.Positive() {
		return nil
	}
	proved := &Service{Share: s.Share, Budgets: s.Budgets}
	if s.Held.Positive() {
		proved.Held = s.Held
	}
	if s.Share.Compare(shareAt(wholeShare)) < 0 {
		proved.Obstacle.Cause = Stopped
	}
	return proved
}

// taskSearches returns one for each run of tasks that are alike.
func (v Survey) taskSearches(ctx context.Context) []func() {
	s, found := v.Study, v.Found
	if !s.DetailsTasks(v.Passes) {
		return nil
	}
	changes := make([][]Change, len(s.set.Tasks))
	search := func(places []int) {
		s.changesInTurn(ctx, places, changes)
		progress.Advance(ctx, int64(len(places)))
	}
	if v.Passes {
		found.Limits = make([]TaskLimits, len(s.set.Tasks))
		search = func(places []int) { s.limitsInTurn(ctx, places, found.Limits) }
	}

	var searches []func()
	for _, places := range s.alikeInTurn() {
		searches = append(searches, unlessStopped(ctx, func() { search(places) }))
	}
	return followedBy(searches, func() {
		found.Changes = slices.Concat(changes...)
		slices.SortStableFunc(found.Changes, func(a, b Change) int { return cmp.Compare(a.Size, b.Size) })
		found.TasksStopped = ctx.Err() != nil
	})
}
