package demand

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestUtilisationOnCoresMatchesFractions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	orders := map[int]int{}
	for range 3000 {
		cores := 1 + random.IntN(4)
		var w Workload
		spare := big.NewRat(1, 1)
		for range 2 * cores {
			period := 1 + random.Int64N(6)
			budget := random.Int64N(period + 1)
			w.Streams = append(w.Streams, Stream{Period: Time(period), Budget: Time(budget)})
			spare.Sub(spare, big.NewRat(budget, period*int64(cores)))
		}
		orders[spare.Sign()]++
		u := w.UtilisationOn(cores)
		if u.Overloaded() != (spare.Sign() < 0) || u.Full() != (spare.Sign() == 0) {
			t.Fatalf("%v on %d cores: got %+v", w, cores, u)
		}
		if spare.Sign() <= 0 {
			continue
		}
		const amount = 1000
		want := amount * spare.Denom().Int64() / spare.Num().Int64()
		if got, ok := u.Stretch(amount); !ok || int64(got) != want+1 {
			t.Fatalf("%v on %d cores: stretched to %d, want just above %d", w, cores, got, want)
		}
	}
	if len(orders) != 3 {
		t.Errorf("only %v", orders)
	}
}
