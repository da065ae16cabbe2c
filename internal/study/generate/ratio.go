package generate

import "math/bits"

// Ratio is a load, a probability or a factor, in millionths.
type Ratio int64

const (
	// One is the ratio 1.
	One Ratio = 1_000_000
	// ratioPlaces is how many decimal places a Ratio holds.
	ratioPlaces = 6
)

// of returns ⌊r·t⌋.
func (r Ratio) of(t Time) Time { return scale(t, Time(r), Time(One)) }

// into returns ⌊t/r⌋, for r of 1 or more.
func (r Ratio) into(t Time) Time { return scale(t, Time(One), Time(r)) }

// nearestOf returns r·t to the nearest whole number.
func (r Ratio) nearestOf(t Time) Time { return scaleToNearest(t, Time(r), Time(One)) }

// scale returns ⌊t·numerator/denominator⌋. The product may exceed 64 bits.
func scale(t, numerator, denominator Time) Time {
	high, low := bits.Mul64(uint64(t), uint64(numerator))
	quotient, _ := bits.Div64(high, low, uint64(denominator))
	return Time(quotient)
}

// scaleToNearest is scale to the nearest whole number. A half goes up.
func scaleToNearest(t, numerator, denominator Time) Time {
	halves := scale(2*t, numerator, denominator)
	return (halves + 1) / 2
}
