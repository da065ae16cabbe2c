package exact

import (
	"math/big"
	"strings"

	"mcsched/task"
)

const (
	// markedDigits is the fewest significant digits with which the period of a frequency is written.
	markedDigits = 21
	// frequencyDigits is the most that a frequency is taken to have. Eight more digits of a period
	// and its mark must then agree, so no other time passes for one by chance.
	frequencyDigits = 12
)

// Value returns the number of seconds or ticks that a time stands for, and whether that is a decimal.
//
// The period of a frequency such as 60 Hz is no decimal. It is read, and written, as its first
// 20 or more digits with a 1 after them as a mark (docs/model.md, "Frequencies").
func Value(t task.Time) (value *big.Rat, decimal bool) {
	value = t.Rat()
	if _, _, short := t.Decimal(); short || t.Unit() == task.Tick {
		return value, true
	}
	places, _ := value.FloatPrec()
	digits := strings.TrimLeft(strings.Replace(value.FloatString(places), ".", "", 1), "0")
	if len(digits) < markedDigits || !strings.HasSuffix(digits, "1") {
		return value, true
	}

	// Find the one frequency that could give these digits, and see whether it does.
	nearest := new(big.Float).SetRat(new(big.Rat).Inv(value)).Text('e', frequencyDigits-1)
	period, _ := new(big.Rat).SetString(nearest)
	period.Inv(period)
	mark := task.Ticks(1).Shift(-places).Rat()
	cut := new(big.Rat).Sub(value, mark)
	cutOff := new(big.Rat).Sub(period, cut)
	lastPlace := task.Ticks(1).Shift(1 - places).Rat()
	if _, ends := period.FloatPrec(); ends || cutOff.Sign() < 0 || cutOff.Cmp(lastPlace) >= 0 {
		return value, true
	}
	return period, false
}

// GCD returns the longest length that divides two that are not negative.
func GCD(a, b *big.Rat) *big.Rat {
	// gcd(p/q, r/s) = gcd(p·s, r·q)/(q·s)
	numerator := new(big.Int).Mul(a.Num(), b.Denom())
	numerator.GCD(nil, nil, numerator, new(big.Int).Mul(b.Num(), a.Denom()))
	return new(big.Rat).SetFrac(numerator, new(big.Int).Mul(a.Denom(), b.Denom()))
}

// SumAtMostOne compares a sum of at least one term exactly.
func SumAtMostOne(terms []*big.Rat) bool {
	numerator, denominator := sum(terms)
	return numerator.Cmp(denominator) <= 0
}

// sum returns an unreduced fraction. Halving keeps the factors balanced.
func sum(terms []*big.Rat) (numerator, denominator *big.Int) {
	if len(terms) == 1 {
		return new(big.Int).Set(terms[0].Num()), new(big.Int).Set(terms[0].Denom())
	}
	a, b := sum(terms[:len(terms)/2])
	c, d := sum(terms[len(terms)/2:])
	// a/b + c/d = (a·d + c·b)/(b·d)
	a.Mul(a, d)
	c.Mul(c, b)
	return a.Add(a, c), b.Mul(b, d)
}
