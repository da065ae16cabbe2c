package response

import "mcsched/internal/model"

// stream is a task as one stretch sees it. Its jobs there arrive from −jitter on.
type stream struct {
	period, jitter Time
	// span is the least length in which a job is due. It may be negative.
	span Time
	// budget is zero for a task that does not run.
	budget Time
	// credit is taken off the lateness at a length that one of its jobs ends.
	credit Time
}

// due returns n(length − span), the most jobs that are due within the length.
func (s *stream) due(length Time) Time {
	if length < s.span || s.budget == 0 {
		return 0
	}
	return (length-s.span)/s.period + 1
}

// released returns how many of its first jobs can be released before u > 0: min(jobs, ⌈(u + J)/T⌉).
func (s *stream) released(jobs, u Time) Time {
	if (jobs-1)*s.period < u+s.jitter {
		return jobs // This case is common, and a division is slow.
	}
	return (u + s.jitter + s.period - 1) / s.period
}

// class is the jobs that are due within one length.
type class struct {
	streams []stream
	jobs    []Time
}

func newClass(streams []stream) class { return class{streams, make([]Time, len(streams))} }

// take makes it the class of the longest length in a range. It returns the range from the first length at
// which a job is due to the last, and the least credit of those jobs. It reports false if there is none.
func (c class) take(lengths interval) (narrowed interval, credit Time, ok bool) {
	narrowed = interval{from: lengths.to + 1, to: lengths.from - 1}
	credit = model.Unbounded
	for i := range c.streams {
		s := &c.streams[i]
		c.jobs[i] = s.due(lengths.to)
		last := s.span + (c.jobs[i]-1)*s.period
		if c.jobs[i] > 0 && last >= lengths.from {
			narrowed.from = min(narrowed.from, s.span+s.due(lengths.from-1)*s.period)
			narrowed.to = max(narrowed.to, last)
			credit = min(credit, s.credit)
		}
	}
	return narrowed, credit, narrowed.width() >= 0
}

// count makes it the class of a length.
func (c class) count(length Time) {
	for i := range c.streams {
		c.jobs[i] = c.streams[i].due(length)
	}
}

// released returns the work of its jobs that can be released before u > 0.
func (c class) released(u Time) (work Time) {
	for i, jobs := range c.jobs {
		if jobs > 0 {
			s := &c.streams[i]
			work += s.released(jobs, u) * s.budget
		}
	}
	return work
}
