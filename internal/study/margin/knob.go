package margin

import (
	"cmp"
	"context"
	"slices"

	"mcsched/task"
)

// knob is one value of one task, on a ladder of ticks.
type knob struct {
	study *Study
	ctx   context.Context
	index int
	edit  edit
}

func (s *Study) knob(ctx context.Context, index int, edit edit) knob {
	return knob{study: s, ctx: ctx, index: index, edit: edit}
}

// valueAt returns the time at a rung of a knob.
func (s *Study) valueAt(rung int64) task.Time { return s.time(threeDigits.value(rung)) }

// rungBelow returns the last rung at or below t.
func (s *Study) rungBelow(t task.Time) int64 { return threeDigits.rung(s.ticks(t)) }

// rungAbove returns the first rung at or above t.
func (s *Study) rungAbove(t task.Time) int64 {
	rung := s.rungBelow(t)
	if s.valueAt(rung).Compare(t) < 0 {
		rung++
	}
	return rung
}

func (k knob) at(rung int64) trial { return k.with(k.study.valueAt(rung)) }

func (k knob) with(value task.Time) trial {
	set := k.study.set
	set.Tasks = slices.Clone(set.Tasks)
	k.edit(&set.Tasks[k.index], value)
	return k.study.try(k.ctx, set)
}

// direction returns the step from one rung towards another.
func direction(from, to int64) int64 { return int64(cmp.Compare(to, from)) }

// confirm returns far if holds does there. Otherwise it backs off by growing steps, at most to good.
func confirm(good, far int64, holds func(rung int64) bool) int64 {
	outwards := direction(good, far)
	for back := outwards; far != good && direction(good, far) == outwards; back *= 2 {
		if holds(far) {
			return far
		}
		far -= back
	}
	return good
}
