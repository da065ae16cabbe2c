package general

// Conditions (3a) and (3b) say that the work left at the switch does not fit before the miss:
//
//	(3a)  Σ whole + B'  >  supply(v − Δ)
//	(3b)  Σ after + B'  >  supply(t),  each with any holders

// afterSwitch is one task's part of both, or their left sides.
type afterSwitch struct{ whole, after term }

// carriedAt reports whether a task with so many fresh jobs is carried at the box's last t. If so it
// returns its oldest job that can be pending, and how long after the switch that has had its LO budget.
func (s *scan) carriedAt(i int, fresh Time, b *box) (last, reach Time, carried bool) {
	period := s.onward[i].period
	t := b.Switch.High
	due := s.due(i, fresh)
	promised := fresh*period + s.promised(i)
	if due < b.Threshold.Low || promised >= t+s.cell || due+spanLO(&s.tasks[i]) > b.Start.High {
		return 0, 0, false
	}
	last = fresh
	if promised+period < t+s.cell { // Few tasks can have several jobs pending.
		last = min(s.lastPending(i, t), s.urgent(i, b)-1)
	}
	return last, t - last*period - s.promised(i), true
}

// after bounds both left sides, at the box's last t.
func (s *scan) after(b *box) afterSwitch {
	sum, top := s.afterOfTasks(b)
	return afterSwitch{sum.whole.plus(s.holders(top, s.wholeOf)), sum.after.plus(s.holders(top, s.afterOf))}
}

// afterOfTasks leaves out the holders. It puts each task's part in s.afters.
func (s *scan) afterOfTasks(b *box) (sum afterSwitch, top Time) {
	s.meter.Spend(s.work.after)
	top = b.Switch.High
	var wholes Time
	var afters term
	for place, i := range s.running {
		task, onward := &s.tasks[i], &s.onward[i]
		fresh := onward.count(b.Switch.High - spanHI(task))
		whole := fresh * onward.budget
		after := constant(whole)
		var last, reach Time
		due := fresh*onward.period + task.Gap() // These two tests settle most tasks, and save a call.
		carried := due >= b.Threshold.Low && due-s.tardiness[i] < b.Switch.High+s.cell && !b.RulesOut(place)
		if carried {
			last, reach, carried = s.carriedAt(i, fresh, b)
		}
		if carried {
			top = max(top, spanHI(task))
			whole += (last + 1 - fresh) * onward.gain
			after = s.ramp(reach, onward.carriedOver()).raised(last*onward.budget + onward.gain)
			if reach <= onward.carriedOver() { // Going back, the oldest job falls with t, and then is gone.
				after.foot = last * onward.budget
			}
		}
		if onward.reduced {
			whole, after = onward.lessened(b.State(place), fresh, whole, after)
		}
		part := &s.afters[i]
		part.whole, part.after = constant(whole), after
		wholes += whole
		afters = afters.plus(after)
	}

	given := s.given(spanHI, top) + s.heldFor(top, b.Switch.Low, s.deadlineOf) - s.leastExcess
	return afterSwitch{whole: constant(wholes + given), after: afters.raised(given)}, top
}

func (s *scan) wholeOf(task int) term { return s.afters[task].whole }

func (s *scan) afterOf(task int) term { return s.afters[task].after }

// afterSums is afterOfTasks, by a shorter way if there is one. That leaves s.afters alone.
func (s *scan) afterSums(b *box) (sum afterSwitch, top Time) {
	if s.pendsOnce && s.mostTardy == 0 && s.blockingWork() == 0 && b.IsOpen() {
		return s.afterOfSingleJobs(b), b.Switch.High
	}
	return s.afterOfTasks(b)
}

// afterOfSingleJobs is for when only job k of each task can be pending, and nothing blocks. Its
// conditions compile to no jumps, since the processor cannot foresee who is carried.
func (s *scan) afterOfSingleJobs(b *box) afterSwitch {
	s.meter.Spend(s.work.after)
	t, cell := b.Switch.High, s.cell
	base := s.held.once - s.leastExcess
	var gains, left, leftAtEnd, settled Time
	for _, i := range s.running {
		task, onward := &s.tasks[i], &s.onward[i]
		span := task.Deadline - task.Jitter
		fresh := onward.periods.Whole(max(0, t-span+onward.period))
		base += fresh * onward.budget

		due, released := fresh*onward.period+task.Gap(), fresh*onward.period+span
		reach := t - due - onward.shortfall
		gain, rest := onward.gain, onward.carriedOver()
		if min(due-b.Threshold.Low, reach+cell-1, b.Start.High-released) < 0 {
			gain, rest = 0, 0 // It is not carried.
		}
		reach = max(0, reach)
		gains += gain
		left += min(reach, rest)
		leftAtEnd += min(reach+cell, rest)
		stays := gain + rest
		if reach <= rest {
			stays = 0
		}
		settled += stays
	}
	whole := base + gains
	return afterSwitch{constant(whole), term{value: whole + left, end: whole + leftAtEnd, foot: base + settled}}
}

// narrowSwitch lowers the last t, and the last threshold, until both conditions can
// hold. It reports whether any is left.
func (s *scan) narrowSwitch(b *box) bool {
	for !b.Switch.Empty() {
		sum, top := s.afterSums(b)
		next, fits := s.fitsWith(sum.whole, b.Threshold.High-b.Tardy, func() term { return s.holders(top, s.wholeOf) })
		if fits {
			b.Threshold.High = next + b.Tardy
		}
		if b.Threshold.Empty() {
			return false
		}
		next, fits = s.fitsWith(sum.after, b.Switch.High, func() term { return s.holders(top, s.afterOf) })
		if !fits {
			return true
		}
		b.Switch.High = next
	}
	return false
}
