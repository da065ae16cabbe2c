package margin

import (
	"context"
	"testing"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/task"
)

// expiring ends after so many looks at it.
type expiring struct {
	context.Context
	looks int
}

func (e *expiring) Err() error {
	e.looks--
	if e.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestAServiceThatIsStoppedIsStillProved(t *testing.T) {
	tasks := model.Set{model.HI(100, 100, 20, 70), model.LO(100, 100, 40), model.LO(70, 70, 10)}
	s := New(grid.ToSet(tasks, task.Tick), engine.Request{}, task.Ticks(1))
	whole := s.service(t.Context(), true)
	var fellShort int
	for looks := 0; ; looks++ {
		v := Survey{Study: s, Passes: true, Found: new(Found)}
		v.findService(&expiring{t.Context(), looks})
		found := v.Found.Service
		if !v.Found.ServiceStopped {
			break
		}
		if found == nil {
			continue
		}
		if !s.keepsShare(t.Context())(thousandthsOf(found.Share)) {
			t.Fatalf("after %d looks, the share %s is not proved", looks, found.Share)
		}
		if found.Share.Compare(whole.Share) < 0 {
			fellShort++
			if found.Obstacle.Cause != Stopped {
				t.Fatalf("after %d looks, the share %s is bound by %+v", looks, found.Share, found.Obstacle)
			}
		}
	}
	if fellShort == 0 {
		t.Error("no search was stopped half way")
	}
}

// The twin removes one task at a time.
func TestTasksAreRuledOutTogetherAsTheyAreAlone(t *testing.T) {
	var helping, ruledOut int
	for _, tasks := range testsets.PaperWorkload(t, 40) {
		s := New(grid.ToSet(tasks, task.Tick), engine.Request{}, task.Ticks(1))
		if s.try(t.Context(), s.set).passes() {
			continue
		}
		together := make([][]Change, len(tasks))
		for _, places := range s.alikeInTurn() {
			s.changesInTurn(t.Context(), places, together)
		}
		for i := range tasks {
			alone := make([][]Change, len(tasks))
			s.changesInTurn(t.Context(), []int{i}, alone)
			if (alone[i] == nil) != (together[i] == nil) {
				t.Errorf("%v: task %d has %v alone, and %v with the others", tasks, i, alone[i], together[i])
			}
			helping += min(1, len(alone[i]))
			ruledOut += 1 - min(1, len(alone[i]))
		}
	}
	if helping == 0 || ruledOut == 0 {
		t.Errorf("%d tasks help, and %d do not", helping, ruledOut)
	}
}
