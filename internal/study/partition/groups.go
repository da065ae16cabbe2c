package partition

import (
	"slices"

	"mcsched/internal/model"
)

// group is items that must share a core: they use a resource together, or are pinned to the same one.
type group struct {
	items []int // in order
	pin   int
}

// groupsOf returns the groups, in the order of their first items. One that is pinned apart has any of its pins.
func groupsOf(q Question) []group {
	leader := make([]int, q.Problem.Items())
	for item := range leader {
		leader[item] = item
	}
	find := func(item int) int {
		for leader[item] != item {
			leader[item] = leader[leader[item]]
			item = leader[item]
		}
		return item
	}
	join := func(firstOf map[int]int, key, item int) {
		if _, known := firstOf[key]; !known {
			firstOf[key] = item
		}
		a, b := find(firstOf[key]), find(item)
		leader[max(a, b)] = min(a, b)
	}

	firstUser, firstPinned := map[int]int{}, map[int]int{}
	for _, section := range q.Problem.Sections {
		if section.Resource != model.Processor {
			join(firstUser, section.Resource, section.Task)
		}
	}
	for item, pin := range q.Pins {
		if pin != Free {
			join(firstPinned, pin, item)
		}
	}

	var groups []group
	placeOf := make([]int, len(leader))
	for item := range leader {
		if find(item) == item {
			placeOf[item] = len(groups)
			groups = append(groups, group{pin: Free})
		}
		own := &groups[placeOf[find(item)]]
		own.items = append(own.items, item)
		if q.Pins != nil {
			own.pin = max(own.pin, q.Pins[item])
		}
	}
	return groups
}

// pinnedApart returns the items of a group that has two pins, or nil.
func (p *placer) pinnedApart() []int {
	for _, g := range p.groups {
		differs := func(item int) bool { return p.Pins[item] != Free && p.Pins[item] != g.pin }
		if g.pin != Free && slices.ContainsFunc(g.items, differs) {
			return g.items
		}
	}
	return nil
}

// itemsOf returns those of some groups, in order.
func itemsOf(groups []group, members []int) []int {
	var items []int
	for _, member := range members {
		items = append(items, groups[member].items...)
	}
	slices.Sort(items)
	return items
}

// layout has the members of each core. A member is a place in the placer's groups.
type layout [][]int

func (l layout) clone() layout {
	l = slices.Clone(l)
	for core := range l {
		l[core] = slices.Clone(l[core])
	}
	return l
}

// start returns a layout that has only the pinned groups, not yet judged, and the others in order.
func (p *placer) start() (pinned layout, free []int) {
	pinned = make(layout, p.Cores)
	for member, g := range p.groups {
		if g.pin == Free {
			free = append(free, member)
		} else {
			pinned[g.pin] = append(pinned[g.pin], member)
		}
	}
	return pinned, free
}

func (p *placer) isFree(member int) bool { return p.groups[member].pin == Free }

// with returns a copy of the members, and one more.
func with(members []int, member int) []int { return append(slices.Clip(members), member) }

// without returns a copy of the members, less some.
func without(members []int, leaving ...int) []int {
	return slices.DeleteFunc(slices.Clone(members), func(member int) bool { return slices.Contains(leaving, member) })
}
