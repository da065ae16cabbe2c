package window

import "mcsched/internal/analysis/boxes"

// Ruling out (docs/window.md, "Ruling tasks out"). Suppose that a carried job, the
// suspect, is a gainer's. It is then pending from its release to the switch, and no
// job that is virtually due later runs meanwhile. If the conditions cannot hold with
// so much less in ran, its task is no gainer, and need not count as carried.

// rulesTasksOut reports whether the step is used. It is not proved under interference,
// where a job that is due later may be finishing a masked section.
func (s *scan) rulesTasksOut() bool {
	return len(s.hi) <= boxes.MaxSuspects && len(s.interference) == 0
}

// RuleOut looks for a task that cannot be a gainer at the last W of a narrowed box.
// It splits the box at the W where that ends, with the task ruled out in the upper part.
// It tries every task at a single point, and elsewhere those that it has ruled out before.
func (s *scan) RuleOut(b box) (lower, upper box, split bool) {
	worthTrying := s.ruledOutBefore
	if b.Single() {
		worthTrying = 1<<boxes.MaxSuspects - 1
	}
	if !s.rulesTasksOut() || worthTrying == 0 {
		return lower, upper, false
	}

	var ranges [boxes.MaxSuspects]jobRange // Trying a suspect overwrites the tasks' own.
	for i := range s.hi {
		ranges[i] = s.hi[i].jobs
	}
	for i := range s.hi {
		if worthTrying>>i&1 == 0 || ranges[i].first != ranges[i].last {
			continue
		}
		if lower, upper, split = boxes.TrySuspect(s, b, i, jobOf(s.hi[i], ranges[i].first), s.cell); split {
			s.ruledOutBefore |= 1 << i
			break
		}
	}
	return lower, upper, split
}
