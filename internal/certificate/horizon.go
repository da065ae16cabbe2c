package certificate

import "math/big"

// horizon returns a length past which the mode needs no check. It requires U ≤ 1.
//
// Two arguments give one each, and the lesser is taken.
//
// The first is that demand lies under a line. A task with the deadline f has
// dbf(t) ≤ C·t/T + C·(T − f)/T, and interference has n(t + J)·C ≤ C·t/T + C·(T + J)/T.
// Summed, with the blocking,
//
//	Demand(t) ≤ U·t + S
//
// So demand exceeds t only if t < S/(1 − U), and never if S ≤ 0.
//
// The second is that a hyperperiod H adds at most U·H ≤ H to demand. So a failure beyond
// H + settle implies an earlier one. Each caller says what settling time it needs for that.
func (m Mode) horizon(settle, blocking int64) int64 {
	horizon := m.cappedHorizon(settle, blocking)
	require(horizon <= maxLength, "a horizon is too long")
	return horizon
}

// cappedHorizon is [Mode.horizon], or limit in place of one that is too long.
func (m Mode) cappedHorizon(settle, blocking int64) int64 {
	bound := newLine(blocking)
	hyperperiod := big.NewInt(1)
	for _, s := range m.tasks {
		bound.include(s.budget, s.period, s.period-s.deadline)
		extendHyperperiod(hyperperiod, s.period)
	}
	for _, in := range m.interference {
		bound.include(in.Cost, in.Period, in.Period+in.Jitter)
		extendHyperperiod(hyperperiod, in.Period)
	}

	spare := new(big.Int).Sub(bound.denominator, bound.utilisation) // 1 − U
	require(spare.Sign() >= 0, "a utilisation exceeds 1")
	if bound.surplus.Sign() <= 0 {
		return 0
	}

	horizon := new(big.Int).Add(hyperperiod, big.NewInt(settle))
	if spare.Sign() > 0 {
		crossing := new(big.Int).Quo(bound.surplus, spare) // ⌊S/(1 − U)⌋
		if crossing.Cmp(horizon) < 0 {
			horizon = crossing
		}
	}
	if horizon.Cmp(big.NewInt(maxLength)) > 0 {
		return limit
	}
	return horizon.Int64()
}

// line is U·t + S, exactly. U and S are fractions over one denominator.
type line struct {
	utilisation *big.Int // the numerator of U
	surplus     *big.Int // the numerator of S
	denominator *big.Int // the product of the periods so far
}

func newLine(constant int64) line {
	return line{utilisation: big.NewInt(0), surplus: big.NewInt(constant), denominator: big.NewInt(1)}
}

// include adds C·(t + lead)/T to the line: C/T to U, and C·lead/T to S.
func (l line) include(cost, period, lead int64) {
	// Over the new denominator, C/T has the numerator C times the old one.
	share := new(big.Int).Mul(l.denominator, big.NewInt(cost))

	factor := big.NewInt(period)
	l.denominator.Mul(l.denominator, factor)
	l.utilisation.Mul(l.utilisation, factor)
	l.surplus.Mul(l.surplus, factor)

	l.utilisation.Add(l.utilisation, share)
	share.Mul(share, big.NewInt(lead))
	l.surplus.Add(l.surplus, share)
}

// extendHyperperiod makes a hyperperiod the least common multiple of itself and a period.
// One that no longer fits an int64 is left alone: it is too long to be a horizon either way.
func extendHyperperiod(hyperperiod *big.Int, period int64) {
	if !hyperperiod.IsInt64() {
		return
	}
	factor := big.NewInt(period)
	common := new(big.Int).GCD(nil, nil, hyperperiod, factor)
	factor.Quo(factor, common)
	hyperperiod.Mul(hyperperiod, factor)
}
