package window

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
)

// Time is measured backwards from the miss. Job j of a HI task is then really
// due at j·T, virtually due at j·T + g, and released at j·T + D, wherever the
// switch is. In continuous time a whole number u stands for the cell [u, u+1).

// span is the whole numbers from low to high.
type span struct{ low, high Time }

func (s span) empty() bool { return s.low > s.high }
func (s span) width() Time { return s.high - s.low }

// box is a set of candidate violations.
type box struct {
	switched span // t
	level    span // v = t − x
	start    span // W = t + w
	window   Time // the largest w
	// ruledOut has a bit for each of scan.hi that is known to be no gainer.
	ruledOut uint64
	// blocker, if not zero, is the life of a job that is assumed to be a gainer's:
	// from its virtual deadline to its release.
	blocker span
}

func (b *box) rulesOut(i int) bool { return b.ruledOut>>uint(i)&1 == 1 }

// moving says which of w and W a scan is lowering.
type moving uint8

const (
	movingWindow moving = 1 << iota
	movingStart
)

// ran bounds what a task runs in a window of w, at the box's last W. While a
// blocker is pending, no job that is virtually due after it runs. A ramp that the
// scan does not move along counts as a constant, at the top of its cell.
func (s *scan) ran(task *model.Task, b *box, w Time, scanning moving) demand.Ramp {
	ran, follows := demand.Ran(task, w, b.start.high-b.level.low), movingWindow
	if b.blocker.high > 0 {
		_, rest := task.Periods(w)
		if due, open := w-rest+task.Virtual, b.start.high-b.blocker.high; due > b.start.high-b.blocker.low && open < w {
			// Only the last job can be due so late. It must run before the blocker's release.
			ran, follows = demand.Ran(task, max(open, w-rest), b.start.high-b.level.low), movingStart
			if open < w-rest {
				ran.Rising = 0
			}
		}
	}
	if scanning&follows == 0 {
		return demand.Ramp{Value: ran.Value + s.edge*ran.Rising}
	}
	return ran
}

// ranLO is the sum of ran over the LO tasks.
func (s *scan) ranLO(b *box, w Time, scanning moving) (sum demand.Ramp) {
	if b.blocker.high > 0 || scanning&movingWindow == 0 {
		for _, task := range s.lo {
			sum.Add(s.ran(task, b, w, scanning))
		}
		return sum
	}
	for _, task := range s.lo { // the same, without the calls
		sum.Add(demand.Ran(task, w, b.start.high-b.level.low))
	}
	return sum
}

// jobRange says which jobs of a task count in a box.
type jobRange struct {
	// first..last can be carried, if released in the window.
	first, last Time
	// fresh is the most that fit wholly after the switch.
	fresh Time
}

// after bounds condition (3) at the box's last t. whole is base + Σ (CH − CL),
// total adds Σ min(CL, r), and settled leaves out the jobs whose part is growing.
// None falls as t grows.
func (s *scan) after(b *box) (whole, total, settled Time) {
	s.meter.Spend(len(s.hi) + 2)
	t := b.switched.high
	var pending, growing Time
	for i, task := range s.hi {
		fresh, m := task.Periods(t)
		if m >= task.Deadline {
			fresh++
		} else if reach := m + s.edge - task.Gap(); reach > 0 && t-m+task.Gap() >= b.level.low && t-m+task.Deadline <= b.start.high && !b.rulesOut(i) {
			whole, pending = whole+task.Overrun(), pending+min(reach, task.BudgetLO)
			if reach <= task.BudgetLO {
				growing += task.Overrun() + reach
			}
		}
		whole += fresh * task.BudgetHI
	}
	whole -= s.margin
	return whole, whole + pending, whole + pending - growing
}

// narrowSwitch lowers the last t, and the last level, until condition (3) can hold.
func (s *scan) narrowSwitch(b *box) bool {
	for !b.switched.empty() {
		whole, total, settled := s.after(b)
		// With min(x, ·) = x the condition reads whole > v.
		if b.level.high = min(b.level.high, whole-1); b.level.empty() {
			return false
		}
		// In a cell, constant work is compared with its start, and growing work with its end.
		if t := b.switched.high; total > t+s.edge || total == settled && total > t {
			return true
		}
		b.switched.high = settled - 1
	}
	return false
}

// narrowLevels shrinks the levels to the virtual deadlines of jobs that can be
// carried, and notes each task's jobRange.
func (s *scan) narrowLevels(b *box) bool {
	s.meter.Spend(3*len(s.hi) + 2)
	level, earliestRelease, latestRelease := span{model.MaxHorizon, -1}, 4*model.MaxHorizon, Time(0)
	for i, task := range s.hi {
		jobs, gap := &s.jobs[i], task.Gap()
		jobs.fresh, jobs.last = countUpTo(task, b.switched.high-task.Deadline), countUpTo(task, b.switched.high+s.edge-1-gap)-1
		jobs.first = countUpTo(task, max(b.switched.low-task.Deadline, b.level.low-1-gap))
		if b.rulesOut(i) || task.Kernel {
			jobs.last = -1
		}
		first := jobs.first*task.Period + gap
		last := min(jobs.last*task.Period+gap, b.level.high, b.start.high-task.Virtual)
		if first <= last {
			_, over := task.Periods(last - first)
			level = span{min(level.low, first), max(level.high, last-over)}
			earliestRelease, latestRelease = min(earliestRelease, first+task.Virtual), max(latestRelease, last-over+task.Virtual)
		}
	}
	// The job that sets the level is pending at the switch, and released in the window.
	b.level, b.start.low = level, max(b.start.low, earliestRelease)
	b.switched = span{max(b.switched.low, level.low+1-s.edge), min(b.switched.high, latestRelease-1)}
	return !b.level.empty() && !b.switched.empty()
}

// countUpTo returns how many j ≥ 0 have j·T ≤ limit.
func countUpTo(task *model.Task, limit Time) Time {
	if limit < 0 {
		return 0
	}
	whole, _ := task.Periods(limit)
	return whole + 1
}

// most bounds the sum in condition (1). It never falls as w or W grows.
func (s *scan) most(b *box) (sum demand.Ramp) {
	s.meter.Spend(len(s.tasks) + len(s.hi) + 2)
	w := b.window
	sum = s.ranLO(b, w, movingWindow)
	for i, task := range s.hi {
		ran, jobs := s.ran(task, b, w, movingWindow), &s.jobs[i]
		if jobs.first <= jobs.last {
			if upToCarried := countUpTo(task, b.start.high-task.Deadline) - jobs.first; upToCarried*task.BudgetLO > ran.Settled() {
				ran = ran.AtLeast(min(upToCarried, countUpTo(task, w)) * task.BudgetLO)
			}
		}
		sum.Add(ran)
	}
	return sum
}

// kept bounds a HI task's part of base + Σ kept, in condition (2).
func (s *scan) kept(i int, b *box, w Time, scanning moving) demand.Ramp {
	task, jobs := s.hi[i], &s.jobs[i]
	ran, all := s.ran(task, b, w, scanning), countUpTo(task, b.start.high-task.Deadline)
	var floor Time
	if last := min(jobs.last, all-1); jobs.first <= last {
		floor = all*task.BudgetLO + (last+1)*task.Overrun()
	}
	fresh := min(jobs.fresh, all)
	if others := (all - fresh) * task.BudgetLO; fresh == 0 || ran.Value < others {
		ran.Value += fresh * task.BudgetHI
	} else if floor = max(floor, fresh*task.BudgetHI+others); b.switched.low >= task.Deadline {
		return demand.Ramp{Value: floor}
	}
	return ran.AtLeast(floor)
}

// longestWindow returns the longest w at the box's last W, and what moves as W falls.
func (b *box) longestWindow() (Time, moving) {
	if longest := b.start.high - b.switched.low; longest <= b.window {
		return longest, movingStart | movingWindow
	}
	return b.window, movingStart
}

// total bounds base + Σ kept at the box's last W. It never falls as w or W grows.
func (s *scan) total(b *box) (sum demand.Ramp) {
	s.meter.Spend(len(s.tasks) + len(s.hi) + 2)
	w, scanning := b.longestWindow()
	sum = s.ranLO(b, w, scanning)
	for i := range s.hi {
		sum.Add(s.kept(i, b, w, scanning))
	}
	sum.Value -= s.margin
	return sum
}

// narrowStart lowers the last W until condition (2) can hold.
func (s *scan) narrowStart(b *box) bool {
	b.start.high = min(b.start.high, b.switched.high+b.window+s.edge)
	for b.start.low = max(b.start.low, b.switched.low); !b.start.empty(); {
		sum := s.total(b)
		if sum.Excess(b.start.high, s.edge > 0) > 0 {
			return true
		}
		b.start.high = sum.Settled() - 1
	}
	return false
}

// narrowWindow lowers the largest w until condition (1) can hold.
func (s *scan) narrowWindow(b *box) bool {
	b.window = min(b.window, b.start.high-b.switched.low)
	for b.window >= max(0, b.start.low-b.switched.high-s.edge) {
		sum := s.most(b)
		if sum.Excess(b.window, s.edge > 0) > 0 {
			return true
		}
		b.window = sum.Settled() - 1
	}
	return false
}
