package certificate

import "testing"

// These cases are worked by hand. They are edges that random boxes seldom make decisive.

func TestTheLargerOfARampAndAConstant(t *testing.T) {
	ramp := bound{value: 10, ramps: 1, risen: 4}
	for floor, want := range map[int64]bound{
		5:  ramp,
		8:  {value: 10, ramps: 1, risen: 2},
		10: {value: 10, ramps: 1, risen: 0},
		11: constant(11),
	} {
		if got := ramp.atLeast(floor); got != want {
			t.Errorf("with %d: got %+v, want %+v", floor, got, want)
		}
	}
}

func TestRanBesideASuspect(t *testing.T) {
	// From the window's start, the suspect is released at 2, the switch is at 4, the suspect is
	// virtually due at 10, and the threshold is at 15.
	b := Box{
		Switch:    Span{26, 26},
		Threshold: Span{15, 20},
		Start:     Span{30, 30},
		Window:    4,
		suspect:   job{virtuallyDue: 20, released: 28},
	}
	withWindow := motion{window: true}
	withStart := motion{start: true}

	for _, test := range []struct {
		name    string
		virtual int64
		moves   motion
		want    bound
	}{
		{"a tie with the suspect may run", 10, withWindow, bound{value: 4, ramps: 1, risen: 4}},
		{"and does not move with W alone", 10, withStart, constant(4)},
		{"a later job runs until the suspect", 11, withStart, bound{value: 2, ramps: 1, risen: 2}},
		{"and does not move with w alone", 11, withWindow, constant(2)},
		{"a tie with the threshold may run", 15, withWindow, constant(2)},
		{"a job after the threshold does not", 16, withWindow, constant(0)},
	} {
		r := Row{T: 40, D: 40, V: test.virtual, CL: 5, CH: 5}
		if got := b.ran(&r, test.moves); got != test.want {
			t.Errorf("%s: got %+v, want %+v", test.name, got, test.want)
		}
	}
}

func TestTheCapOnKeptHoldsOnlyFromTheDeadlineOn(t *testing.T) {
	// Up to t = 10 there is one job from the switch on, and one before it: the cap is 3 + 3.
	r := Row{T: 10, D: 10, V: 3, CL: 3, CH: 3, HI: true}
	const jobs = 2
	ran := constant(8)

	for first, want := range map[int64]bound{9: ran, 10: constant(6)} {
		b := Box{Switch: Span{first, 10}}
		if got := b.uncarriedTotal(&r, ran, jobs); got != want {
			t.Errorf("from t = %d: got %+v, want %+v", first, got, want)
		}
	}
}
