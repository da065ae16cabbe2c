package fixedprio

import (
	"math/bits"

	"mcsched/internal/model"
)

// Where LO work and overruns nearly balance, all switches are about as bad, and halving clears few of
// them. A sieve cuts them into many parts, and compares all the parts with one solved switch in a
// single pass over the releases: docs/fixed-priorities.md, "Speed".

const (
	// sieveFrom is the fewest tasks above for which a sieve is quicker than halving.
	sieveFrom = 24
	// partBits gives a sieve up to 256 parts, so that a pass costs about as much as a few sums.
	partBits = 8
)

// among examines a range that starts and ends with a switch to try.
func (s *sifting) among(first, last Time) {
	v := s.newSieve(first, last)
	v.clear(s.worst)
	for len(v.open) > 0 && s.known != model.Unbounded {
		before := s.latest
		if first, last := v.takeHeaviest(); first == last {
			s.solve(first)
		} else {
			s.among(first, last)
		}
		if s.latest != before && len(v.open) > 0 {
			v.clear(s.latest)
		}
	}
}

// sieve has a range of switches in parts of equal width.
type sieve struct {
	*sifting
	first, last Time
	// widthBits is the logarithm of the width.
	widthBits int
	// atFirst is the equation of the first switch.
	atFirst equation
	// dropped is the LO work that each part lets in beyond that, and spared the overruns that it rules out.
	dropped, spared [1 << partBits]Time
	// open has the parts that are not yet cleared, in order.
	open []part
}

// part has a bound on the work of its switches, at the instant of the last clearing.
type part struct {
	number int
	work   Time
}

func (s *sifting) newSieve(first, last Time) *sieve {
	v := &sieve{sifting: s, first: first, last: last, atFirst: s.between(s.q, first, first)}
	v.widthBits = max(0, bits.Len64(uint64(last-first))-partBits)
	for i := range s.aboveLO {
		other := &s.aboveLO[i]
		nextRelease := other.jobs(first+1)*other.period - other.jitter
		v.tally(v.dropped[:], nextRelease, last, other, other.budget)
	}
	for number, work := range v.dropped {
		if number == 0 || work > 0 { // Otherwise it has no switch to try.
			v.open = append(v.open, part{number: number})
		}
	}
	accumulate(v.dropped[:])
	return v
}

func (v *sieve) bounds(number int) (first, last Time) {
	first = v.first + Time(number)<<v.widthBits
	return first, min(v.last, first+1<<v.widthBits-1)
}

// tally adds an amount to the part of each instant up to the end that is some periods of a stream after start.
func (v *sieve) tally(sums []Time, start, end Time, of *stream, amount Time) {
	steps := 1
	for at := start; at <= end; steps++ {
		number := int((at - v.first) >> v.widthBits)
		count := Time(1)
		if of.period < 1<<v.widthBits {
			endOfPart := v.first + Time(number+1)<<v.widthBits
			count = of.within(min(end+1, endOfPart) - at)
		}
		sums[number] += count * amount
		at += count * of.period
	}
	v.meter.Spend(steps)
}

func accumulate[T int32 | Time](sums []T) {
	for number := 1; number < len(sums); number++ {
		sums[number] += sums[number-1]
	}
}

// clear closes each part that has no more work than a solved switch.
func (v *sieve) clear(by solved) {
	if by.u <= v.first {
		return
	}
	v.findSpared(by.u)
	common := v.atFirst.before - v.ownOverruns(v.q, v.first) + v.jobsAbove(&v.atFirst, by.u)

	v.meter.Spend(len(v.spared))
	open := v.open[:0]
	for _, p := range v.open {
		first, last := v.bounds(p.number)
		p.work = common + v.dropped[p.number] - v.spared[p.number] + v.ownOverruns(v.q, first)
		if last >= by.u || p.work > by.work {
			open = append(open, p)
		}
	}
	v.open = open
}

// findSpared counts the jobs that M loses at u, from the first switch to the start of each open part.
func (v *sieve) findSpared(u Time) {
	clear(v.spared[:])
	roundUp := Time(1)<<v.widthBits - 1
	lastStart, _ := v.bounds(v.open[len(v.open)-1].number)
	for i := range v.aboveHI {
		other := &v.aboveHI[i]
		firstLoss := u + other.reach - (other.overrunning(v.first, u)-1)*other.period
		v.tally(v.spared[:], firstLoss+roundUp, min(lastStart, u)+roundUp, other, other.overrun)
	}
	accumulate(v.spared[:])
}

// takeHeaviest closes the part with the most work, and returns the range of its switches to try.
func (v *sieve) takeHeaviest() (first, last Time) {
	at := 0
	for k, p := range v.open {
		if p.work > v.open[at].work {
			at = k
		}
	}
	number := v.open[at].number
	v.open = append(v.open[:at], v.open[at+1:]...)
	return v.toTry(v.bounds(number))
}
