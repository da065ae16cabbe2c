package campaign

import "mcsched/internal/model"

// A weakening makes a system a little easier before it is analysed, as a faulty term would.
// The explorer still gets the system itself. A campaign that finds no miss then is too weak.
type weakening struct {
	name   string
	row    *row
	weaken func(*model.System)
}

var weakenings = []weakening{
	{"long deadlines a tick later", longRow, everyTask(func(t *model.Task) {
		if t.Deadline > t.Period {
			t.Deadline++
			t.Virtual++
		}
	})},
	{"jitter a tick less", jitterRow, everyTask(func(t *model.Task) { t.Jitter = max(0, t.Jitter-1) })},
	{"interrupts a tick rarer", interruptRow, everyInterrupt(func(i *model.Interrupt) { i.Period++ })},
	{"their jitter a tick less", interruptRow, everyInterrupt(func(i *model.Interrupt) {
		i.Jitter = max(0, i.Jitter-1)
	})},
	{"sections a tick shorter", lockRow, shortenSections},
	{"jobs preemptive for a tick", wholeJobRow, breakWholeJobs},
	{"stretches a tick shorter", stretchRow, shortenSections},
	{"blocking a tick less", blockingRow, everyTask(func(t *model.Task) { t.Blocking = max(0, t.Blocking-1) })},
}

func everyTask(weaken func(*model.Task)) func(*model.System) {
	return func(s *model.System) {
		for i := range s.Tasks {
			weaken(&s.Tasks[i])
		}
	}
}

func everyInterrupt(weaken func(*model.Interrupt)) func(*model.System) {
	return func(s *model.System) {
		for i := range s.Interrupts {
			weaken(&s.Interrupts[i])
		}
	}
}

func shortenSections(s *model.System) {
	for i := range s.Sections {
		s.Sections[i].Length--
	}
}

// breakWholeJobs makes each non-preemptive job a stretch that is a tick shorter.
func breakWholeJobs(s *model.System) {
	s.Sections = s.AllSections()
	shortenSections(s)
	everyTask(func(t *model.Task) { t.NonPreemptive = false })(s)
}
