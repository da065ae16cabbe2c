package partition

import (
	"cmp"
	"slices"

	"mcsched/internal/model"
)

// The baselines of the literature: docs/algorithms.md, "Baselines for several cores". Each takes the free groups by
// decreasing utilisation, puts each on the first core that passes with it, and never goes back.
// They differ in the order in which they try the cores.
var (
	firstFit = &Strategy{
		Name:    "first-fit",
		Summary: "largest task first, on the first core that passes",
		run:     fitting{}.place,
	}
	worstFit = &Strategy{
		Name:    "worst-fit",
		Summary: "largest task first, on the emptiest core that passes",
		run:     fitting{spread: func(u usage) *fraction { return u.own }}.place,
	}
	// cuUDP is the criticality-unaware, utilisation-difference based partitioning of
	// Ramanathan and Easwaran (DATE 2017).
	cuUDP = &Strategy{
		Name:    "cu-udp",
		Summary: "Ramanathan and Easwaran's: spread what HI tasks add at the switch, and first-fit the rest",
		run:     fitting{spread: func(u usage) *fraction { return u.overrun }}.place,
	}
)

// fitting is a baseline's choice of core.
type fitting struct {
	// spread returns a group's part of what is to be evened out. Such a group tries the
	// cores from the one with the least. If either is nil, it tries them by their numbers.
	spread func(usage) *fraction
}

func (f fitting) partOf(u usage) *fraction {
	if f.spread == nil {
		return nil
	}
	return f.spread(u)
}

func (f fitting) place(p *placer) (layout, model.Reason) {
	cores, free := p.start()
	if !p.judge.allPass(cores, patient) {
		return nil, model.NoPartitionFound
	}
	usages := usagesOf(p.judge.problem, p.groups)
	slices.SortStableFunc(free, func(a, b int) int { return usages[b].own.compare(usages[a].own) })

	ranks := newRanking(p.Cores)
	byNumber := slices.Clone(ranks.order)
	for core, members := range cores {
		for _, member := range members {
			ranks.add(core, f.partOf(usages[member]))
		}
	}

	for _, member := range free {
		part := f.partOf(usages[member])
		order := ranks.order
		if part == nil {
			order = byNumber
		}
		at := slices.IndexFunc(order, func(core int) bool { return p.judge.passes(with(cores[core], member), patient) })
		if at < 0 {
			return nil, model.NoPartitionFound
		}
		core := order[at]
		cores[core] = append(cores[core], member)
		ranks.add(core, part)
	}
	return cores, ""
}

// ranking keeps the cores in the order of their sums. A tie goes to the lower number.
type ranking struct {
	sums  []*fraction
	order []int
}

func newRanking(cores int) *ranking {
	r := &ranking{}
	for core := range cores {
		r.sums = append(r.sums, newFraction(0, 1))
		r.order = append(r.order, core)
	}
	return r
}

// add raises a core's sum by a part, which may be nil.
func (r *ranking) add(core int, part *fraction) {
	if part == nil {
		return
	}
	r.sums[core] = part.plus(r.sums[core])
	r.order = without(r.order, core)
	at, _ := slices.BinarySearchFunc(r.order, core, func(a, b int) int {
		return cmp.Or(r.sums[a].compare(r.sums[b]), cmp.Compare(a, b))
	})
	r.order = slices.Insert(r.order, at, core)
}
