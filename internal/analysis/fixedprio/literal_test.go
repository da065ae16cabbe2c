package fixedprio

import (
	"math/big"
	"slices"

	"mcsched/internal/model"
)

// proof is the slow twin of [Responses] for one task. It reads like docs/fixed-priorities.md, and
// tries every job and every switch, well beyond what Lemma 3 asks for.
type proof struct {
	model.Problem
	test Test
	i    int
}

func provedResponses(p model.Problem, test Test) []model.Response {
	all := make([]model.Response, len(p.Tasks))
	for i := range all {
		all[i].LO = proof{p, test, i}.withoutSwitch(false)
	}
	for i := range all {
		task := proof{p, test, i}
		switch {
		case !p.Tasks[i].HI:
		case all[i].LO == model.Unbounded || !task.someCanOverrun():
			all[i].HI = all[i].LO
		case test == SMC || test == Vestal:
			all[i].HI = task.withoutSwitch(true)
		default:
			all[i].HI = task.acrossSwitch(all)
		}
	}
	return all
}

func (p proof) task() model.Task { return p.Tasks[p.i] }

func (p proof) class() (members []int) {
	for j := range p.Tasks {
		if p.Priorities[j] <= p.Priorities[p.i] {
			members = append(members, j)
		}
	}
	return members
}

func (p proof) above() []int {
	return slices.DeleteFunc(p.class(), func(j int) bool { return j == p.i })
}

func (p proof) n(j int, t Time) Time { return ceilDiv(t+p.Tasks[j].Jitter, p.Tasks[j].Period) }

func (p proof) budget(j int, overruns bool) Time {
	switch {
	case !overruns:
		return p.Tasks[j].BudgetLO
	case p.test == Vestal && p.Estimates != nil:
		return max(p.Tasks[j].BudgetHI, p.Estimates[j]+p.Overheads.PerJob(p.System()))
	}
	return p.Tasks[j].BudgetHI
}

func (p proof) someCanOverrun() bool {
	canOverrun := func(j int) bool { return p.budget(j, true) > p.budget(j, false) }
	return slices.ContainsFunc(indices(len(p.Tasks)), canOverrun)
}

// section returns S', or E without overruns.
func (p proof) section(overruns bool) (longest Time) {
	class := p.class()
	for j, other := range p.Tasks {
		if other.NonPreemptive && !slices.Contains(class, j) {
			longest = max(longest, p.budget(j, overruns))
		}
	}
	for _, s := range p.Sections {
		usedInClass := func(other model.Section) bool {
			return other.Resource == s.Resource && slices.Contains(class, other.Task)
		}
		canBlock := s.Resource == model.Processor || slices.ContainsFunc(p.Sections, usedInClass)
		if canBlock && !slices.Contains(class, s.Task) {
			longest = max(longest, min(s.Length, p.budget(s.Task, overruns)))
		}
	}
	if !p.Continuous && !p.Overheads.Any() {
		return max(0, longest-1)
	}
	return longest
}

// lemma2 returns u and f for a job of the given budget. work is P + A(t), and any second given blocking.
func (p proof) lemma2(overruns bool, work func(Time) Time) (u, f Time) {
	section, budget := p.section(overruns), p.budget(p.i, overruns)
	b := max(p.task().Blocking, section)
	head := budget
	if p.task().NonPreemptive {
		head = 1 + p.Overheads.PerJob(p.System())
		if p.Continuous && !p.Overheads.Any() && section > p.task().Blocking {
			head = 0
		}
	}
	interrupts := p.Above()
	u = leastHolding(func(t Time) Time { return b + head + work(t) + interrupts.Before(t) })
	f = leastHolding(func(t Time) Time { return b + budget + work(u) + interrupts.Before(t) })
	return u, f
}

func leastHolding(work func(Time) Time) Time {
	t := Time(1)
	for work(t) > t {
		t = work(t)
	}
	return t
}

// load compares the utilisation of the interrupts and some tasks with 1.
func (p proof) load(tasks []int, overruns bool) int {
	sum := new(big.Rat)
	for _, j := range tasks {
		sum.Add(sum, big.NewRat(int64(p.budget(j, overruns)), int64(p.Tasks[j].Period)))
	}
	for _, source := range p.Above() {
		sum.Add(sum, big.NewRat(int64(source.Cost), int64(source.Period)))
	}
	return sum.Cmp(big.NewRat(1, 1))
}

// twoRounds returns twice the hyperperiod of the class and the interrupts.
func (p proof) twoRounds() Time {
	h := Time(1)
	for _, j := range p.class() {
		h *= p.Tasks[j].Period / model.GCD(h, p.Tasks[j].Period)
	}
	for _, interrupt := range p.Interrupts {
		h *= interrupt.Period / model.GCD(h, interrupt.Period)
	}
	return 2 * h
}

func (p proof) sum(tasks []int, overruns bool, t Time) (sum Time) {
	for _, j := range tasks {
		sum += p.n(j, t) * p.budget(j, overruns)
	}
	return sum
}

// busyPeriod returns L, or the given length if it is endless.
func (p proof) busyPeriod(overruns bool, endless Time) Time {
	class, interrupts := p.class(), p.Above()
	b := max(p.task().Blocking, p.section(overruns))
	work := func(t Time) Time { return b + p.sum(class, overruns, t) + interrupts.Before(t) }
	if p.load(class, overruns) == 0 && work(p.twoRounds()) > p.twoRounds() {
		return endless
	}
	return leastHolding(work)
}

func (p proof) job(q Time, overruns bool) (u, f Time) {
	above := p.above()
	return p.lemma2(overruns, func(t Time) Time { return q*p.budget(p.i, overruns) + p.sum(above, overruns, t) })
}

// withoutSwitch is Theorem 1.
func (p proof) withoutSwitch(overruns bool) (worst Time) {
	if p.load(p.class(), overruns) > 0 {
		return model.Unbounded
	}
	for q := range p.n(p.i, p.busyPeriod(overruns, p.twoRounds())) {
		_, f := p.job(q, overruns)
		worst = max(worst, f-q*p.task().Period+p.task().Jitter)
	}
	return worst
}

// acrossSwitch is Theorem 2.
func (p proof) acrossSwitch(normal []model.Response) Time {
	task, worst := p.task(), normal[p.i].LO
	if p.load(slices.DeleteFunc(p.class(), func(j int) bool { return !p.Tasks[j].HI }), true) > 0 {
		return model.Unbounded
	}
	reach := normal[p.i].LO
	for _, j := range p.above() {
		if p.Tasks[j].HI {
			reach = max(reach, normal[j].LO, p.Tasks[j].Deadline)
		}
	}
	busy := p.busyPeriod(false, reach+p.twoRounds())
	if p.test == AMCRtb { // Its one bound is for the switches up to K, and no more.
		busy = p.busyPeriod(false, reach+p.twoRounds()/2)
	}

	for q := range p.n(p.i, busy+p.twoRounds()) {
		u, _ := p.job(q, false)
		end := min(busy, u)
		for k := range end {
			forLO, forHI := k, k
			if p.test == AMCRtb {
				forLO, forHI = end-1, 0
			}
			_, f := p.lemma2(true, p.switchedWork(normal, q, forLO, forHI))
			worst = max(worst, f-q*task.Period+task.Jitter)
			if p.test == AMCRtb {
				break
			}
		}
	}
	return worst
}

func (p proof) switchedWork(normal []model.Response, q, forLO, k Time) func(Time) Time {
	task, above := p.task(), p.above()
	var done Time
	for done*task.Period-task.Jitter+normal[p.i].LO <= k {
		done++
	}
	return func(t Time) Time {
		sum := task.Blocking + q*task.BudgetLO + (q-done)*task.Overrun()
		for _, j := range above {
			other := p.Tasks[j]
			if !other.HI {
				sum += p.n(j, forLO+1) * other.BudgetLO
				continue
			}
			m := min(p.n(j, t), ceilDiv(t-k+max(other.Deadline, normal[j].LO), other.Period))
			sum += p.n(j, t)*other.BudgetLO + max(0, m)*other.Overrun()
		}
		return sum
	}
}
