package fixedprio

import (
	"cmp"
	"slices"
)

// crowded is the most releases in one slot that are sorted by insertion.
const crowded = 12

// sorter puts releases in order. It keeps its memory for the next time.
type sorter struct {
	sorted []release
	next   []int32
}

// releases returns those of the streams from one instant, which is not 0, and before another.
// They are good until the next call.
func (o *sorter) releases(list streams, from, to Time) []release {
	count := list.count(from, to)
	shift := slotBitsFor(to-from, count+1)
	next := resized(o.next[:0], int((to-from)>>shift)+2)
	clear(next)
	list.eachRelease(from, to, func(r release) { next[(r.at-from)>>shift+1]++ })
	accumulate(next)

	sorted := resized(o.sorted[:0], count)
	list.eachRelease(from, to, func(r release) {
		slot := (r.at - from) >> shift
		sorted[next[slot]] = r
		next[slot]++
	})
	var start int32
	for _, end := range next[:len(next)-1] {
		if end-start > crowded {
			slices.SortFunc(sorted[start:end], func(a, b release) int { return cmp.Compare(a.at, b.at) })
		}
		start = end
	}
	o.next, o.sorted = next, sorted
	return tidied(sorted)
}

// tidied sorts releases that are nearly in order, and joins those of one instant.
func tidied(releases []release) []release {
	done := releases[:0]
	for _, r := range releases {
		at := len(done)
		for at > 0 && done[at-1].at > r.at {
			at--
		}
		if at > 0 && done[at-1].at == r.at {
			done[at-1].budget += r.budget
			continue
		}
		done = done[:len(done)+1]
		for k := len(done) - 1; k > at; k-- {
			done[k] = done[k-1]
		}
		done[at] = r
	}
	return done
}

func (list streams) eachRelease(from, to Time, visit func(release)) {
	for i := range list {
		s := &list[i]
		for at := s.jobs(from)*s.period - s.jitter; at < to; at += s.period {
			visit(release{at, s.budget})
		}
	}
}

// count returns how many releases that visits, or mostSteps if there are more.
func (list streams) count(from, to Time) int {
	var count Time
	for i := range list {
		count = min(count+list[i].jobs(to)-list[i].jobs(from), mostSteps)
	}
	return int(count)
}
