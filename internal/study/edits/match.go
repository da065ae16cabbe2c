package edits

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// likeness returns what two rows must share to be one task, or "" if this one takes no part.
type likeness func(row) string

// likenesses are tried in turn, each on the rows that are left.
var likenesses = []likeness{
	row.writtenName,
	func(r row) string { return r.meaning(true) },
	func(r row) string { return r.meaning(false) },
	// What has no name is known by its timing, and failing that by its place or its turn.
	unnamed("criticality", "period", "deadline"),
	func(r row) string { return r.name },
	unnamed(),
}

func (r row) writtenName() string {
	if !r.isNamed {
		return ""
	}
	return r.name
}

func (r row) meaning(withChoices bool) string {
	return r.joined(func(c cell) bool { return withChoices || !c.isChoice })
}

func (r row) joined(counts func(cell) bool) string {
	var all strings.Builder
	for _, c := range r.cells {
		if counts(c) {
			all.WriteString(strconv.Quote(c.meant))
		}
	}
	return all.String()
}

func unnamed(keys ...string) likeness {
	return func(r row) string {
		if r.isNamed {
			return ""
		}
		return "unnamed" + r.joined(func(c cell) bool { return slices.Contains(keys, c.key) })
	}
}

// match returns the places of [Edits.Pairs].
func match(before, after []row) []Pair {
	pairs := make([]Pair, len(after))
	for i := range pairs {
		pairs[i] = Pair{Old: Absent, New: i}
	}
	isTaken := make([]bool, len(before))
	olds, news := byName(before), byName(after)
	for _, likeness := range likenesses {
		free := map[string][]int{}
		for _, i := range olds {
			if shared := likeness(before[i]); shared != "" {
				free[shared] = append(free[shared], i)
			}
		}
		for _, i := range news {
			if shared := likeness(after[i]); len(free[shared]) > 0 {
				pairs[i].Old, free[shared] = free[shared][0], free[shared][1:]
				isTaken[pairs[i].Old] = true
			}
		}
		olds = slices.DeleteFunc(olds, func(i int) bool { return isTaken[i] })
		news = slices.DeleteFunc(news, func(i int) bool { return pairs[i].Old != Absent })
	}
	slices.Sort(olds)
	for _, i := range olds {
		pairs = append(pairs, Pair{Old: i, New: Absent})
	}
	return pairs
}

// byName returns places, so that tasks that are alike are paired the same way in any order.
func byName(rows []row) []int {
	places := make([]int, len(rows))
	for i := range places {
		places[i] = i
	}
	slices.SortStableFunc(places, func(a, b int) int {
		return cmp.Compare(rows[a].writtenName(), rows[b].writtenName())
	})
	return places
}
