package model

import (
	"reflect"
	"slices"
	"testing"
)

func realSystem() System {
	return System{
		Tasks:      Set{HI(100, 80, 10, 20).Late(6), LO(100, 150, 8).Unbroken()},
		Interrupts: []Interrupt{{Source{50, 2, 4}, 40}, {Source{70, 2, 0}, NoDeadline}},
		Sections:   []Section{{Task: 0, Resource: 1, Length: 4}, {Task: 1, Resource: 1, Length: 6}},
	}
}

// The four changes of docs/general.md, "With overheads". Small systems do not show that three of them are needed.
func TestChargingARealSystem(t *testing.T) {
	const cs, release, delta, modeSwitch, resources = 1, 2, 3 + 7, 4, 2
	overheads := Overheads{
		ContextSwitch: cs, Release: release, TimerLatency: 3, ModeSwitch: modeSwitch, NonPreemptive: 7,
	}
	p := Continuous(nil).WithSystem(realSystem()).Charged(overheads)

	if want := Time(10 + 3*cs + delta); p.Tasks[0].BudgetLO != want {
		t.Errorf("the budget is %d, want %d", p.Tasks[0].BudgetLO, want)
	}
	const once = (delta + cs) + delta + (modeSwitch + cs) + 2*cs*resources
	want := Interference{{100, release, 6}, {100, release, 0}, {Once, once, 0}}
	if !slices.Equal(p.Interference, want) {
		t.Errorf("the interference is %v, want %v", p.Interference, want)
	}
	if got := p.Uncharged().System(); !reflect.DeepEqual(got, realSystem()) {
		t.Errorf("without the overheads it is %v", got)
	}
}

func TestScalingReachesEveryTimeOfASystem(t *testing.T) {
	scaled := realSystem().Scaled(5)
	wantInterrupts := []Interrupt{{Source{250, 10, 20}, 200}, {Source{350, 10, 0}, NoDeadline}}
	if !slices.Equal(scaled.Interrupts, wantInterrupts) || scaled.Sections[1].Length != 30 {
		t.Errorf("got %v", scaled)
	}
	if scaled.CommonFactor() != 10 || !reflect.DeepEqual(scaled.Divided(5), realSystem()) {
		t.Errorf("%v has the factor %d", scaled, scaled.CommonFactor())
	}
}

func TestANonPreemptiveJobIsOneSection(t *testing.T) {
	want := []Section{{0, 1, 4}, {1, 1, 0}, {1, Processor, 8}}
	if got := realSystem().AllSections(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
