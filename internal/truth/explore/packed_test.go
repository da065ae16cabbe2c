package explore

import "testing"

func TestNoneLargerMatchesComparingEachField(t *testing.T) {
	const largest = 7 // It fills its field, so a borrow has only the guard bit to stop it.
	var a allocator
	low := a.takeGuarded(largest)
	high := a.takeGuarded(largest)
	guards := a.guards[0]

	type pair struct{ low, high Time }
	words := map[pair]uint64{}
	for x := range Time(largest + 1) {
		for y := range Time(largest + 1) {
			var p packed
			low.put(&p, x)
			high.put(&p, y)
			if low.get(&p) != x || high.get(&p) != y {
				t.Fatalf("%d and %d do not come back from %b", x, y, p)
			}
			words[pair{x, y}] = p[0]
		}
	}

	for small, smallWord := range words {
		for large, largeWord := range words {
			want := small.low <= large.low && small.high <= large.high
			if got := noneLarger(smallWord, largeWord|guards, guards); got != want {
				t.Fatalf("noneLarger(%v, %v) = %v", small, large, got)
			}
		}
	}
}
