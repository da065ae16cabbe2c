package campaign

import (
	"slices"

	"mcsched/internal/model"
)

var (
	aContextSwitch = model.Overheads{ContextSwitch: 1}
	aRelease       = model.Overheads{Release: 1}
)

// weakerGeneralChargings each take something from the charging of docs/general.md, "With overheads".
// The first four undo its four changes. A short campaign need not show that one of those is needed.
var weakerGeneralChargings = []weakening{
	{name: "releases without jitter", row: jitterRow, needs: aRelease, mayPass: true, cut: func(p *model.Problem) {
		for i := range p.Interference {
			p.Interference[i].Jitter = 0
		}
	}},
	{
		name: "min(δ, n·release) kept", row: mixedRow, needs: model.Overheads{NonPreemptive: 1}, mayPass: true,
		cut: func(p *model.Problem) {
			pastBudget := p.Overheads.TimerLatency + p.Overheads.NonPreemptive
			cutOnce(p, max(0, pastBudget-Time(len(p.Tasks))*p.Overheads.Release))
		},
	},
	{name: "no third cs", row: lockRow, needs: aContextSwitch, mayPass: true, cut: func(p *model.Problem) {
		cutBudgets(p, p.Overheads.ContextSwitch)
	}},
	{name: "no 2·cs for each resource", row: lockRow, needs: aContextSwitch, mayPass: true, cut: cutUnlocks},
	{name: "no cs for jobs or resources", row: lockRow, needs: aContextSwitch, cut: func(p *model.Problem) {
		cutBudgets(p, 3*p.Overheads.ContextSwitch)
		cutUnlocks(p)
	}},
	{
		name: "nothing once", row: interruptRow, needs: model.Overheads{ModeSwitch: 2},
		cut: func(p *model.Problem) { cutOnce(p, onceOf(*p)) },
	},
	{name: "no release", row: mixedRow, needs: aRelease, cut: func(p *model.Problem) {
		p.Interference = slices.DeleteFunc(p.Interference, func(s model.Source) bool { return s.Period != model.Once })
	}},
}

func cutBudgets(p *model.Problem, by Time) {
	for i := range p.Tasks {
		moveBothBudgets(&p.Tasks[i], -by)
	}
}

func cutOnce(p *model.Problem, by Time) {
	for i := range p.Interference {
		if p.Interference[i].Period == model.Once {
			p.Interference[i].Cost -= by
		}
	}
	p.Interference = slices.DeleteFunc(p.Interference, func(s model.Source) bool { return s.Cost == 0 })
}

// cutUnlocks is for the row of locks, whose resources are numbered from 1 without a gap.
func cutUnlocks(p *model.Problem) {
	cutOnce(p, 2*Time(p.System().Resources()-1)*p.Overheads.ContextSwitch)
}
