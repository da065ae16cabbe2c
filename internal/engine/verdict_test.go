package engine

import (
	"context"
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/task"
)

func TestTheDefaultSuitsTheRequest(t *testing.T) {
	for _, c := range []struct {
		table   *Table
		request Request
		want    *Method
	}{
		{Algorithms, Request{}, Auto},
		{Algorithms, Request{AsPrinted: true}, ecdf},
		{Algorithms, Request{Step: task.Ticks(1)}, ecdf},
		{Tests, Request{Step: task.Ticks(1)}, WindowTest},
		{Tests, Request{AsPrinted: true}, Theorem2},
		{Tests, Request{Priorities: []string{"a"}}, exactTest},
	} {
		if got, err := c.table.Choose("", c.request); got != c.want {
			t.Errorf("%+v: got %v, %v; want %s", c.request, got, err, c.want.Name)
		}
	}
}

func TestEveryMethodIsWhole(t *testing.T) {
	for _, table := range []*Table{Algorithms, Tests} {
		for _, method := range table.Methods {
			if found, _ := table.Find(method.Name); found != method || method.Summary == "" || method.Run == nil {
				t.Errorf("%q lacks a name of its own, a summary or a function", method.Name)
			}
		}
	}
}

func TestAPassOfThePrintedTheoremIsNoProof(t *testing.T) {
	p := model.Discrete(testsets.OmittedJob)
	p.AsPrinted = true
	if got := Theorem2.Judge(t.Context(), p); got.Verdict != model.NotProven || got.Reason != model.PrintedTestOnly {
		t.Errorf("got %+v", got)
	}
}

func TestAFailureIsLookedInto(t *testing.T) {
	overloaded := model.Discrete(model.Set{model.LO(2, 2, 1), model.LO(3, 3, 2)})
	got := AMCMax.Answer(t.Context(), overloaded)
	if got.Verdict != model.Infeasible || got.Reason != model.OverloadLO {
		t.Errorf("an overload gives %+v", got)
	}

	unsafe := model.Discrete(testsets.OmittedJob)
	got = WindowTest.Judge(t.Context(), unsafe)
	if got.Verdict != model.Misses || got.Miss.Finish <= got.Miss.Deadline {
		t.Errorf("unsafe deadlines give %+v", got)
	}
	unsafe.Rounded = true
	if got := WindowTest.Judge(t.Context(), unsafe); got.Verdict != model.NotProven {
		t.Errorf("a miss is claimed for rounded times: %+v", got)
	}
}

func TestOverheadsNeverShowASetInfeasible(t *testing.T) {
	p := model.Continuous(model.Set{model.LO(10, 10, 9)}).Charged(model.Overheads{Release: 5})
	if got := Auto.Answer(t.Context(), p); got.Verdict != model.NotProven {
		t.Errorf("got %+v", got)
	}
}

func TestAlternativesLeaveOutWhatHasRun(t *testing.T) {
	light := model.Continuous(model.Set{model.HI(10, 10, 1, 2), model.LO(10, 10, 1)})
	for method, want := range map[*Method][]*Method{Auto: {AMCMax, plrs}, AMCMax: {Window, plrs}} {
		if got := method.Alternatives(t.Context(), light); !slices.Equal(got, want) {
			t.Errorf("after %s: got %v", method.Name, Names(got))
		}
	}
	charged := light.Charged(model.Overheads{ModeSwitch: 1})
	if got := EDF.Alternatives(t.Context(), charged); !slices.Equal(got, []*Method{Window, AMCMax}) {
		t.Errorf("with overheads: got %v", Names(got))
	}
}

func TestNoMethodProvesAnythingOnceStopped(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := model.Discrete(model.Set{model.HI(6, 4, 1, 2), model.LO(7, 5, 3)})
	for _, method := range everyMethod() {
		p.Priorities = nil
		if method.JudgesPriorities {
			p.Priorities = []int{1, 2}
		}
		if got := method.Alone(ctx, p); got.Verdict != model.NotProven || got.Reason != model.Interrupted {
			t.Errorf("%s gives %+v", method.Name, got)
		}
	}
}
