package engine

import (
	"context"
	"sort"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/infeasible"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Every placement pays for these searches, so they are short. Giving up only withholds a verdict.
const (
	// modesOnCoresAllowance is shared by the modes. It is reached only if one all but fills the cores.
	modesOnCoresAllowance = 4_000_000
	// switchOnCoresAllowance is mostly spent whole, in about a millisecond.
	switchOnCoresAllowance = 200_000
)

// FindInfeasibleOnCores looks for a proof that no scheduler meets the deadlines on a positive number of
// identical cores, even if jobs move between them: docs/cores.md, "No scheduler on N cores". The problem has
// all tasks and interrupts. The outcome's Story is its whole message. Only on one core may it have none,
// and it is then that of [FindInfeasible].
func FindInfeasibleOnCores(ctx context.Context, p model.Problem, cores int) (model.Outcome, bool) {
	if !infeasibility.covers(p) {
		return model.Outcome{}, false
	}
	o := newOnCores(ctx, p)
	if misfit, found := infeasible.FindMisfit(o.system); found {
		return told(o.modes[misfit.Mode].Reason(), nil, misfitStory(misfit)), true
	}
	return o.find(cores)
}

// FewestCores returns a number of cores, at least 1, such that [FindInfeasibleOnCores] has a proof for one less.
// It reports false if no number is enough, since a task fails alone. That function then says why.
func FewestCores(ctx context.Context, p model.Problem) (cores int, possible bool) {
	if !infeasibility.covers(p) {
		return 1, true
	}
	o := newOnCores(ctx, p)
	if _, found := infeasible.FindMisfit(o.system); found {
		return 0, false
	}
	tooFew := sort.Search(o.oneEach(), func(cores int) bool {
		_, overloaded := o.overloadedMode(cores + 1)
		return !overloaded
	})
	mayDo := func(cores int) bool {
		_, found := o.find(cores)
		return !found
	}
	step := 1 // The utilisation is mostly the bound, so the steps start small.
	for !mayDo(tooFew + step) {
		tooFew += step
		step *= 2
	}
	return tooFew + 1 + sort.Search(step-1, func(more int) bool { return mayDo(tooFew + 1 + more) }), true
}

// onCores is a problem as written, for any number of cores.
type onCores struct {
	ctx    context.Context
	p      model.Problem
	system model.System
	// loads give each mode's utilisation.
	loads []demand.Workload
	// timed and its modes are for intervals. With offsets they have no interrupts, whose offsets are not known.
	timed model.System
	modes []infeasible.Mode
}

func newOnCores(ctx context.Context, p model.Problem) onCores {
	o := onCores{ctx: ctx, p: p, system: p.SystemAsWritten()}
	o.timed = o.system
	if p.Offsets != nil {
		o.timed.Interrupts = nil
	}
	for number := range o.system.Tasks.Modes() {
		mode := modeAsWritten(p, number)
		load := mode.Workload
		if p.Offsets != nil {
			load = mode.IfPeriodic()
			mode = infeasible.InMode(o.timed, number)
		}
		o.loads, o.modes = append(o.loads, load), append(o.modes, mode)
	}
	return o
}

// oneEach returns as many cores as there are tasks and interrupts.
func (o onCores) oneEach() int { return len(o.system.Tasks) + len(o.system.Interrupts) }

// overloadedMode returns the first whose utilisation exceeds the cores.
func (o onCores) overloadedMode(cores int) (mode int, found bool) {
	for mode, load := range o.loads {
		if load.UtilisationOn(cores).Overloaded() {
			return mode, true
		}
	}
	return 0, false
}

// find is for a system in which every task fits alone.
func (o onCores) find(cores int) (model.Outcome, bool) {
	if cores >= o.oneEach() {
		return model.Outcome{}, false
	}
	if mode, found := o.overloadedMode(cores); found {
		return told(o.modes[mode].Reason(), nil, utilisationStory(o.loads[mode], mode, cores)), true
	}
	if cores == 1 {
		return FindInfeasible(o.ctx, o.p)
	}

	meter := work.NewMeter(o.ctx)
	for number, mode := range o.modes {
		var witness *model.Overload
		share := o.p.Allowance(modesOnCoresAllowance) / int64(len(o.modes))
		meter.Within(share, func() { witness = mode.FindOnCores(meter, cores) })
		if o.occurs(meter, witness) {
			return told(mode.Reason(), witness, intervalStory(witness, number, cores)), true
		}
	}
	overruns := infeasible.Overruns(o.timed.Tasks)
	for _, overrun := range overruns {
		var witness *model.Overload
		share := o.p.Allowance(switchOnCoresAllowance) / int64(len(overruns))
		meter.Within(share, func() { witness = overrun.FindOnCores(meter, o.timed, cores, o.p.Continuous) })
		if o.occurs(meter, witness) {
			return told(model.OverloadSwitch, witness, switchStory(witness, overrun, cores)), true
		}
	}
	return model.Outcome{}, false
}

// occurs reports whether there is a witness, and it holds with the offsets.
func (o onCores) occurs(meter *work.Meter, witness *model.Overload) bool {
	if witness == nil || o.p.Offsets == nil {
		return witness != nil
	}
	late := o.p
	late.Offsets = latestReleases(late)
	return witnessOccurs(meter, late, witness)
}
