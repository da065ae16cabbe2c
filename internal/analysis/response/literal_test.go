package response

import (
	"testing"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// literal is docs/responses.md, candidate by candidate and job by job.
type literal struct {
	model.System
	above model.Interference
	begun Time // 1 in discrete time
	gains bool // whether Theorem 2 applies
	// longest is the last length that it tries.
	longest Time
}

func newLiteral(p model.Problem, longest Time) literal {
	x := literal{System: p.System(), above: p.Above(), gains: !p.Overheads.Any(), longest: longest}
	if !p.Continuous && !p.Overheads.Any() {
		x.begun = 1
	}
	return x
}

// n counts the j ≥ 0 with j·T ≤ y.
func n(y, period Time) (count Time) {
	for count*period <= y {
		count++
	}
	return count
}

// fit returns the least u > 0 that holds the work and the interrupts.
func (x literal) fit(work func(u Time) Time) Time {
	for u := Time(1); ; u++ {
		total := work(u)
		for _, source := range x.above {
			total += n(u-1+source.Jitter, source.Period) * source.Cost
		}
		if total <= u {
			return u
		}
	}
}

// ceiling takes the users that run in a mode.
func (x literal) ceiling(resource int, hi bool) Time {
	least := model.Unbounded
	for i, t := range x.Tasks {
		uses := resource == model.Processor
		for _, section := range x.Sections {
			uses = uses || section.Task == i && section.Resource == resource
		}
		if uses && !hi {
			least = min(least, t.Virtual-t.Jitter)
		}
		if uses && hi && t.HI {
			least = min(least, t.Deadline-t.Jitter)
		}
	}
	return least
}

func (x literal) early(l Time) (sections, given Time) {
	for _, section := range x.AllSections() {
		if t := x.Tasks[section.Task]; t.Virtual-t.Jitter > l && x.ceiling(section.Resource, false) <= l {
			sections = max(sections, min(section.Length, t.BudgetLO)-x.begun)
		}
	}
	for _, t := range x.Tasks {
		if t.Virtual-t.Jitter <= l {
			given = max(given, t.Blocking)
		}
	}
	return sections, given
}

// late is the blocking after the switch, when the tasks with jobs can be urgent.
func (x literal) late(jobs []Time, adds func(model.Section) Time) (sections, given Time) {
	top := -model.MaxTime
	for i, t := range x.Tasks {
		if jobs[i] > 0 {
			top = max(top, t.Deadline-t.Jitter)
			given = max(given, t.Blocking)
		}
	}
	var live []model.Section
	for _, section := range x.AllSections() {
		if x.ceiling(section.Resource, true) <= top {
			live = append(live, section)
		}
	}
	return x.heaviest(live, model.Unbounded, adds), given
}

// heaviest tries every stack of sections whose spans are below a ceiling.
func (x literal) heaviest(live []model.Section, ceiling Time, adds func(model.Section) Time) (most Time) {
	for _, section := range live {
		if t := x.Tasks[section.Task]; t.Virtual-t.Jitter < ceiling {
			most = max(most, adds(section)+x.heaviest(live, x.ceiling(section.Resource, false), adds))
		}
	}
	return most
}

// atSwitch is S″.
func (x literal) atSwitch(section model.Section) Time {
	left := max(0, section.Length-x.begun)
	for _, t := range x.Tasks {
		if t.Overrun() > 0 && t.Virtual-t.Jitter < x.ceiling(section.Resource, false) {
			return left
		}
	}
	return min(left, x.Tasks[section.Task].Overrun())
}

// holders also returns the longest section that can be entered after the switch.
func (x literal) holders(jobs []Time) (sections, later, given Time) {
	sections, given = x.late(jobs, func(section model.Section) Time {
		if jobs[section.Task] > 0 {
			return 0
		}
		if x.Tasks[section.Task].HI {
			later = max(later, section.Length-x.begun)
		}
		return x.atSwitch(section)
	})
	return sections, later, given
}

func sum(times []Time) (total Time) {
	for _, t := range times {
		total += t
	}
	return total
}

func (x literal) each(count func(i int, t model.Task) Time) []Time {
	counts := make([]Time, len(x.Tasks))
	for i, t := range x.Tasks {
		counts[i] = count(i, t)
	}
	return counts
}

func (x literal) class(l Time) []Time {
	return x.each(func(_ int, t model.Task) Time { return n(l+t.Jitter-t.Virtual, t.Period) })
}

// urgent counts the HI jobs due within l that arrive from −back on.
func (x literal) urgent(l Time, back func(i int) Time) []Time {
	return x.each(func(i int, t model.Task) Time {
		if !t.HI {
			return 0
		}
		return n(l+back(i)-t.Deadline, t.Period)
	})
}

func (x literal) jitter(i int) Time   { return x.Tasks[i].Jitter }
func (x literal) budgetLO(i int) Time { return x.Tasks[i].BudgetLO }
func (x literal) budgetHI(i int) Time { return x.Tasks[i].BudgetHI }

// work is that of the jobs which come before u.
func (x literal) work(jobs []Time, u Time, back, budget func(i int) Time) Time {
	return sum(x.each(func(i int, t model.Task) Time { return min(jobs[i], n(u-1+back(i), t.Period)) * budget(i) }))
}

// end is Theorem 1 or 2 for a job of task i.
func (x literal) end(i int, jobs []Time, budget func(int) Time, sections, given Time) Time {
	blocked := sections + given
	if !x.Tasks[i].NonPreemptive || !x.gains {
		return x.fit(func(u Time) Time { return x.work(jobs, u, x.jitter, budget) + blocked })
	}
	blocked += (jobs[i] - 1) * budget(i)
	jobs[i] = 0
	firstUnit := Time(1)
	if x.begun == 0 && sections > 0 {
		firstUnit = 0
	}
	start := x.fit(func(u Time) Time { return x.work(jobs, u, x.jitter, budget) + blocked + firstUnit })
	return x.fit(func(Time) Time { return x.work(jobs, start, x.jitter, budget) + blocked + budget(i) })
}

func (x literal) calm() []Time {
	return x.each(func(i int, t model.Task) (worst Time) {
		for l := t.Virtual - t.Jitter; l <= x.longest; l++ {
			sections, given := x.early(l)
			worst = max(worst, x.end(i, x.class(l), x.budgetLO, sections, given)-l+t.Virtual)
		}
		return worst
	})
}

// withSwitch is Theorem 3 for HI task i.
func (x literal) withSwitch(i int, calm []Time) Time {
	task := x.Tasks[i]
	worst := calm[i]
	for l := task.Deadline - task.Jitter; l <= x.longest; l++ {
		jobs := x.urgent(l, x.jitter)
		sections, later, given := x.holders(jobs)
		worst = max(worst, x.end(i, jobs, x.budgetHI, max(sections, later), given)-l+task.Deadline)
		for t := task.Deadline - calm[i]; t <= l; t++ {
			worst = max(worst, x.across(t, l, calm, worst-task.Deadline)+task.Deadline)
		}
	}
	return worst
}

// across returns the lateness of one candidate, unless a first look shows that it is at most the floor.
func (x literal) across(t, l Time, calm []Time, floor Time) Time {
	back := func(i int) Time { return calm[i] }
	carried, sooner := x.urgent(t, back), x.urgent(t-1, back)
	credit, v := model.Unbounded, -model.MaxTime
	for j, task := range x.Tasks {
		if carried[j] > sooner[j] {
			credit = min(credit, task.BudgetLO)
		}
		if carried[j] > 0 {
			v = max(v, min(l-task.Deadline+task.Virtual, l-t+task.Virtual))
		}
	}
	class, latest := x.class(v), l-t+1-x.begun
	if credit == model.Unbounded || latest == 0 || sum(class) == 0 {
		return floor
	}
	holders, _, givenHI := x.holders(carried)
	rest := x.fit(func(u Time) Time { return x.work(carried, u, back, x.budgetHI) + holders + givenHI })
	if rest-credit-t <= floor {
		return floor
	}
	far, givenLO := x.early(v)
	done := x.fit(func(u Time) Time { return x.work(class, u, x.jitter, x.budgetLO) + far + givenLO })

	urgent := x.urgent(l, x.jitter)
	extras, _ := x.late(carried, func(section model.Section) Time {
		j, left := section.Task, x.atSwitch(section)
		switch {
		case class[j] > 0 && min(urgent[j], carried[j]) > 0:
			return 0
		case class[j] > 0:
			return min(left, x.Tasks[j].Overrun())
		case x.ceiling(section.Resource, false) <= v:
			far = max(far, min(section.Length, x.Tasks[j].BudgetLO+left)-x.begun)
			return 0
		}
		return left
	})
	whole := x.fit(func(u Time) Time {
		return far + givenLO + extras + givenHI + sum(x.each(func(j int, task model.Task) Time {
			before := min(class[j], n(min(u, latest, done)-1+task.Jitter, task.Period))
			released := min(urgent[j], n(u-1+task.Jitter, task.Period))
			return max(before, released)*task.BudgetLO + min(released, carried[j])*task.Overrun()
		}))
	})
	return min(rest-credit-t, done+rest-l, whole-l)
}

// hasRoom reports whether both modes leave a tenth of the processor, so that short lengths decide.
func hasRoom(p model.Problem) bool {
	above := append(p.Above(), model.Source{Period: 10, Cost: 1})
	return !demand.InLO(p.Tasks).Under(above).Utilisation().Overloaded() &&
		!demand.InHI(p.Tasks).Under(above).Utilisation().Overloaded()
}

func requireLiteral(t *testing.T, p model.Problem) {
	t.Helper()
	x := newLiteral(p, 2*p.Tasks.LongestDeadline()+4*p.Tasks.LongestPeriod())
	calm := x.calm()
	got := VirtualDeadlines(testsets.Meter(), p)
	for i, task := range p.Tasks {
		want := model.Response{LO: calm[i]}
		if task.HI {
			want.HI = want.LO
		}
		if task.HI && canOverrun(p) {
			want.HI = x.withSwitch(i, calm)
		}
		if got.Tasks[i] != want {
			t.Errorf("%v (continuous %v, %+v): task %d has %+v, want %+v",
				p.System(), p.Continuous, p.Overheads, i, got.Tasks[i], want)
		}
	}
}

// With sections a box can be cleared where one of its candidates alone is not, but seldom, and not in these.
func TestTheSearchFindsWhatTheFormulasGive(t *testing.T) {
	random := testsets.Random(4)
	for round := 0; round < testsets.Count(400); {
		p := problemOf(testsets.SmallSystem(random, testsets.SomeFeatures(random), 3, 10), round%2 == 0)
		if round%8 == 7 {
			p = p.WithSystem(p.System().Scaled(2)).Charged(model.Overheads{ModeSwitch: 1})
		}
		if hasRoom(p) {
			round++
			requireLiteral(t, p)
		}
	}
}

// locking takes each section as its task, its resource and its length.
func locking(tasks model.Set, sections ...[3]int) model.System {
	s := model.System{Tasks: tasks}
	for _, given := range sections {
		s.Sections = append(s.Sections, model.Section{Task: given[0], Resource: given[1], Length: Time(given[2])})
	}
	return s
}

// Each of these is decided by a term that seldom matters in random systems.
func TestRareTerms(t *testing.T) {
	type on = [3]int
	hi, lo := model.HI, model.LO
	for name, s := range map[string]model.System{
		"far within a box": locking(model.Set{hi(9, 8, 3, 3).Due(5), hi(10, 10, 3, 4).Due(9)},
			on{0, 1, 2}, on{1, 1, 2}),
		"no own gain from the switch": locking(
			model.Set{lo(14, 14, 1), lo(5, 4, 1), hi(14, 5, 1, 4).Unbroken(), hi(19, 19, 3, 9).Due(16).Unbroken()},
			on{0, 1, 1}, on{2, 1, 4}, on{1, 0, 1}),
		"the least credit": locking(model.Set{
			hi(8, 8, 2, 2).Due(6), hi(6, 7, 1, 1).Due(6), hi(23, 47, 2, 4).Due(4), lo(14, 22, 1), lo(20, 11, 6),
		}),
		"no credit in (b)": locking(model.Set{hi(11, 11, 4, 5), hi(8, 8, 3, 3).Due(6)}, on{0, 1, 4}, on{1, 1, 1}),
		"not surely far": locking(model.Set{lo(17, 16, 7), hi(17, 10, 2, 2), hi(4, 4, 1, 2).Due(3)},
			on{0, 1, 6}, on{1, 1, 2}, on{2, 2, 2}, on{0, 2, 7}),
		"two holders": locking(
			model.Set{
				lo(21, 19, 1), hi(21, 21, 1, 1).Due(19).Blocked(3), lo(21, 18, 3), hi(24, 11, 3, 8).Due(8).Unbroken(),
				hi(24, 24, 2, 5).Due(11).Blocked(2).Unbroken(),
			},
			on{2, 1, 3}, on{1, 1, 1}),
		"a holder in a later stretch": locking(
			model.Set{lo(18, 12, 2).Blocked(3), hi(15, 15, 3, 4).Due(14).Blocked(3).Unbroken(), hi(9, 6, 4, 5)},
			on{0, 1, 2}, on{1, 1, 4}, on{0, 0, 1}),
		"just preempted": locking(model.Set{lo(15, 15, 7), hi(15, 7, 5, 5), hi(20, 16, 2, 3).Due(6)},
			on{0, 1, 2}, on{1, 1, 5}),
		"entered after the switch": locking(
			model.Set{
				hi(12, 10, 1, 1).Due(4), hi(12, 25, 1, 1).Due(19), hi(9, 9, 1, 1).Due(7), hi(22, 30, 6, 9).Due(26),
				lo(10, 7, 1),
			},
			on{2, 1, 1}, on{1, 1, 1}),
		"far on both sides": locking(model.Set{hi(7, 5, 1, 2).Blocked(1), hi(21, 15, 1, 2)}, on{0, 1, 2}, on{1, 1, 2}),
		"open through the window": locking(model.Set{hi(5, 4, 1, 2), lo(11, 11, 4), hi(12, 10, 4, 4)},
			on{1, 1, 3}, on{2, 1, 4}),
	} {
		t.Run(name, func(t *testing.T) { requireLiteral(t, problemOf(s, true)) })
	}
}
