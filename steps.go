package mcsched

import (
	"cmp"
	"context"
	"math/big"
	"strings"

	"mcsched/internal/engine"
	"mcsched/internal/study/margin"
	"mcsched/internal/study/processors"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// Step is a way to schedule a set that has priorities.
type Step struct {
	// Name is "own-priorities", "best-priorities" or "virtual-deadlines". The first two are by "amc-max".
	Name string `json:"name"`
	// By is as in a [PriorityVerdict]. The last step has none.
	By      string  `json:"by,omitempty"`
	Verdict Verdict `json:"verdict"`
	// Reason and Message are as in a [PriorityVerdict]. Only the first step has a Message.
	Reason  string `json:"reason,omitempty"`
	Message string `json:"message,omitempty"`
	// AllBudgets is [Margins.AllBudgets] for this step. It is absent if the step could not be judged.
	AllBudgets Quantity `json:"all_budgets,omitzero"`
	// Processor is the one that binds AllBudgets, if there are several.
	Processor string `json:"processor,omitempty"`
	// Gain is AllBudgets over that of the step before, to six places, if both are positive. It can be below 1.
	Gain float64 `json:"gain,omitempty"`
}

// steps is for one processor of a set that has priorities.
func steps(ctx context.Context, set task.Set, options Options) []Step {
	ctx, end := progress.Begin(ctx, "finding the steps from the file's priorities", 0)
	defer end()
	options = options.forScheduler().For(set)
	own := judgeOwnPriorities(ctx, set, options, (*engine.Method).Judge)
	if own == nil {
		own = notJudged(missingPriorities, "it gives none for this processor; give every task one")
	}
	g, err := options.prepare(set, engine.Auto)
	if err != nil {
		return nil // The comparison has said what it could of such a set.
	}
	study := margin.New(set, options.request(), g.Time(g.Problem.Tick))

	amc, amcTest := engine.AMCForSet(set)
	first := Step{Name: "own-priorities", By: own.By, Verdict: own.Verdict, Reason: own.Reason, Message: own.Message}
	if own.judged() {
		first.measure(ctx, study, amcTest, Step{})
	}
	all := []Step{first}
	for _, next := range []struct {
		name, by string
		method   *engine.Method
	}{{"best-priorities", standIn(amcTest), amc}, {"virtual-deadlines", "", engine.Auto}} {
		outcome := next.method.Answer(ctx, g.Problem)
		step := Step{Name: next.name, By: next.by}
		step.Verdict, step.Reason = Verdict(outcome.Verdict.String()), string(outcome.Reason)
		step.measure(ctx, study, next.method, all[len(all)-1])
		all = append(all, step)
	}
	return all
}

func (s *Step) measure(ctx context.Context, study *margin.Study, method *engine.Method, before Step) {
	if method != engine.Auto {
		s.setFactor(factorBy(ctx, study, method), before)
		return
	}
	s.setFactor(unlessStopped(ctx, study.RetunedFactor(ctx, s.Verdict == Schedulable)), before)
}

func (s *Step) setFactor(factor Quantity, before Step) {
	s.AllBudgets = factor
	if s.AllBudgets.Positive() && before.AllBudgets.Positive() {
		gain, _ := new(big.Rat).Quo(s.AllBudgets.Rat(), before.AllBudgets.Rat()).Float64()
		s.Gain = toSixPlaces(gain)
	}
}

// stepsOfAll takes each processor's comparison. A step has their worst verdict, and a factor that all are proved at.
func stepsOfAll(ctx context.Context, set task.Set, options Options, own []Comparison) []Step {
	options = options.forScheduler().For(set)
	var studies []*margin.Study
	var methods [][]*engine.Method // by processor, and then by step
	var messages [][]string
	for _, c := range own {
		part := set.On(c.Name)
		g, err := options.prepare(part, engine.Auto)
		if err != nil || c.Steps == nil {
			return nil
		}
		studies = append(studies, margin.New(part, options.request(), g.Time(g.Problem.Tick)))
		amc, amcTest := engine.AMCForSet(part)
		methods = append(methods, []*engine.Method{amcTest, amc, engine.Auto})
		messages = append(messages, []string{c.Steps[0].Message})
	}

	var all []Step
	var before Step
	for n := range own[0].Steps {
		worst := own[gravest(own, func(c Comparison) Verdict { return c.Steps[n].Verdict })].Steps[n]
		step := Step{Name: worst.Name, Verdict: worst.Verdict, Reason: worst.Reason}
		var factors []margin.MethodFactor
		for k, c := range own {
			step.By = cmp.Or(step.By, c.Steps[n].By)
			factors = append(factors,
				margin.MethodFactor{Study: studies[k], Method: methods[k][n], Factor: c.Steps[n].AllBudgets.Time})
		}
		if factor, binding := margin.CommonFactorBy(ctx, factors, options.Workers); factor.Given() {
			step.setFactor(Quantity{factor}, before)
			step.Processor = own[binding].Name
		}
		all, before = append(all, step), step
	}
	all[0].Message = strings.Join(processors.Merge(set.Processors(), messages), " ")
	return all
}

// factorBy returns the method's factor on all budgets.
func factorBy(ctx context.Context, study *margin.Study, method *engine.Method) Quantity {
	return unlessStopped(ctx, study.FactorBy(ctx, method))
}

// unlessStopped does not give a factor if ctx has ended, since it then falls short.
func unlessStopped(ctx context.Context, factor task.Time) Quantity {
	if ctx.Err() != nil {
		return Quantity{}
	}
	return Quantity{factor}
}
