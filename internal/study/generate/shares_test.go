package generate

import (
	"math"
	"slices"
	"testing"
)

// discarding is UUniFast-discard with no limit on its tries.
func discarding(random *source, caps []Time, total Time) []Time {
	for {
		if shares := random.shares(len(caps), total); withinCaps(shares, caps) {
			return shares
		}
	}
}

// distance is the Kolmogorov–Smirnov statistic of two samples of one size.
func distance(a, b []Time) float64 {
	slices.Sort(b)
	var largest float64
	for below, value := range slices.Sorted(slices.Values(a)) {
		othersBelow, _ := slices.BinarySearch(b, value)
		largest = max(largest, math.Abs(float64(below-othersBelow)))
	}
	return largest / float64(len(a))
}

func TestStirringHasTheDistributionOfDiscarding(t *testing.T) {
	const samples = 4000
	// Samples of one distribution are further apart than this once in about 100,000 times.
	tolerance := 2.5 * math.Sqrt(2.0/samples)
	caps := []Time{shareGrid / 4, shareGrid / 2, shareGrid / 2, shareGrid, shareGrid, shareGrid}
	total := 5 * shareGrid / 2

	// sample has a row for each share, and one for the largest, which depends on them all.
	sample := func(draw func(*source, []Time, Time) []Time) [][]Time {
		rows := make([][]Time, len(caps)+1)
		for k := range uint64(samples) {
			shares := draw(newSource(1, k), caps, total)
			if sum(shares) != total || !withinCaps(shares, caps) || slices.Min(shares) < 0 {
				t.Fatalf("%v does not share %d within %v", shares, total, caps)
			}
			for row, value := range append(shares, slices.Max(shares)) {
				rows[row] = append(rows[row], value)
			}
		}
		return rows
	}
	got, want := sample((*source).stirred), sample(discarding)
	for row := range got {
		if apart := distance(got[row], want[row]); apart > tolerance {
			t.Errorf("row %d is %.3f from that of UUniFast-discard", row, apart)
		}
	}
}

func TestSharesThatFillTheirCapsAreFound(t *testing.T) {
	caps := []Time{shareGrid / 3, shareGrid, shareGrid / 7}
	if got := newSource(1, 0).cappedShares(caps, sum(caps)); !slices.Equal(got, caps) {
		t.Errorf("got %v, want %v", got, caps)
	}
}
