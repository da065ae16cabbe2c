package explore

// kernelLayout packs a machine. One machine covers another with the same exact part if no
// ordered field is larger (reduction 2).
type kernelLayout struct {
	current, inHI, timerFired, unchosen field
	slots                               []slotLayout
	guards                              packed
	// oldest is the most that an age, or the wait of an interrupt, can be and still be packed.
	oldest tick
}

type slotLayout struct {
	status, age, queued, queuedAge field // exact
	wait, ran, late                field // ordered
	// ranExactly repeats ran in the exact part, where progress decides when a timer fires. Otherwise it is empty.
	ranExactly field
}

// newKernelLayout also reports whether a machine fits.
func newKernelLayout(k *kernel, oldest tick) (kernelLayout, bool) {
	var exact, ordered allocator
	l := kernelLayout{
		current:    exact.take(Time(len(k.tasks))),
		inHI:       exact.take(1),
		timerFired: exact.take(1),
		unchosen:   exact.take(1),
		oldest:     oldest,
	}
	for _, t := range k.tasks {
		s := slotLayout{
			status: exact.take(Time(overBudget)),
			age:    exact.take(Time(oldest)),
			wait:   ordered.takeGuarded(Time(t.period + oldest)),
			ran:    ordered.takeGuarded(Time(t.budgetHI)),
			late:   ordered.takeGuarded(Time(k.latency)),
		}
		if !t.hi {
			s.queued = exact.take(1)
			s.queuedAge = exact.take(Time(t.deadline))
		}
		if t.canOverrun() && !k.earlyTimers {
			s.ranExactly = exact.take(Time(t.budgetHI))
		}
		l.slots = append(l.slots, s)
	}
	l.guards = ordered.guards
	return l, !exact.overflowed() && !ordered.overflowed()
}

// pack takes a machine in which no job has missed. It fails if something is too old.
func (l *kernelLayout) pack(m *machine) (exact, ordered packed, ok bool) {
	l.current.put(&exact, Time(m.current-none))
	l.inHI.put(&exact, bit(m.inHI))
	l.timerFired.put(&exact, bit(m.timerFired))
	l.unchosen.put(&exact, bit(m.unchosen))
	for i := range l.slots {
		f, s := &l.slots[i], &m.slots[i]
		if s.age > l.oldest || -s.wait > l.oldest {
			return exact, ordered, false
		}
		f.wait.put(&ordered, Time(s.wait+l.oldest))
		if s.status == absent {
			continue
		}
		f.status.put(&exact, Time(s.status))
		f.age.put(&exact, Time(s.age))
		f.ran.put(&ordered, Time(s.ran))
		f.late.put(&ordered, Time(s.late))
		if s.queued {
			f.queued.put(&exact, 1)
			f.queuedAge.put(&exact, Time(s.queuedAge))
		}
		if f.ranExactly.mask != 0 && !m.inHI {
			f.ranExactly.put(&exact, Time(s.ran))
		}
	}
	return exact, ordered, true
}

func (l *kernelLayout) unpack(exact, ordered *packed) machine {
	m := machine{
		count:      int8(len(l.slots)),
		current:    int8(l.current.get(exact)) + none,
		inHI:       l.inHI.get(exact) != 0,
		timerFired: l.timerFired.get(exact) != 0,
		unchosen:   l.unchosen.get(exact) != 0,
	}
	for i := range l.slots {
		f := &l.slots[i]
		m.slots[i] = slot{
			wait:      tick(f.wait.get(ordered)) - l.oldest,
			status:    status(f.status.get(exact)),
			age:       tick(f.age.get(exact)),
			ran:       tick(f.ran.get(ordered)),
			late:      tick(f.late.get(ordered)),
			queued:    f.queued.get(exact) != 0,
			queuedAge: tick(f.queuedAge.get(exact)),
		}
	}
	return m
}

func bit(set bool) Time {
	if set {
		return 1
	}
	return 0
}
