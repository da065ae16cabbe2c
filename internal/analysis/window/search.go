package window

import (
	"mcsched/internal/analysis/collective"
	"mcsched/internal/analysis/complete"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/analysis/search"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

var theory = search.Theory[box]{
	FitsAtLargest: FitsAtLargest,
	CheckEachMode: checkEachMode,
	New:           func(meter *work.Meter, p model.Problem) search.Test[box] { return newScan(meter, p) },
	Fallbacks:     []func(*work.Meter, model.Problem) model.Outcome{ekbergyi.Greedy, collective.ECDF},
}

// Search finds virtual deadlines that pass the test.
func Search(meter *work.Meter, p model.Problem) model.Outcome { return theory.Search(meter, p) }

// The rest completes [search.Test].

func (s *scan) FitsLO() bool { return s.inLO().Fits(s.meter) }

func (s *scan) PremiseLO() complete.Premise { return complete.Proposition1(s.meter, s.problem) }

func (s *scan) ViolationAt(t Time) (box, bool) { return s.find(s.between(t, t)) }

func (s *scan) Length(v box) Time { return v.Switch.Low }

func (s *scan) PremisesHold() bool { return true }

func (s *scan) CutsSuffice() bool { return true }

func (s *scan) Carried(v box) []complete.Cut {
	carried := s.byReach(v)
	cuts := make([]complete.Cut, len(carried))
	for k, task := range carried {
		cuts[k] = complete.Cut{Task: s.index[task.hi], By: task.reach}
	}
	return cuts
}
