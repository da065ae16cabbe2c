package partition

import (
	"cmp"
	"slices"
)

const (
	// pairsUpTo is the most members of a core for which pairs are put out too. With more, one is nearly always enough.
	pairsUpTo = 10
	// settling is how many times a member must fit nowhere for its weight to double.
	settling = 32
)

// repairer keeps every core passing, and the rest of the members in a pool. One that fits nowhere takes the place of
// others. Each time that it must, it grows harder to put out itself, so the hard ones settle first.
// That is the ejection pool of Nagata and Bräysy (Operations Research Letters 37, 2009).
type repairer struct {
	*placer
	judge   *judge
	care    care
	cores   layout
	sums    []load
	pool    []int
	weights []int64
}

// repair starts from any layout, and returns one that passes, or nil.
func (p *placer) repair(j *judge, c care, from layout, allowance int64) layout {
	r := &repairer{placer: p, judge: j, care: c, cores: from.clone(), weights: slices.Clone(j.loads.sizes)}
	repaired := false
	p.meter.Within(allowance, func() { repaired = r.run() })
	if !repaired {
		return nil
	}
	return r.cores
}

func (r *repairer) run() bool {
	for core := range r.cores {
		if !r.lighten(core) {
			return false
		}
	}
	r.sums = r.judge.loads.sums(r.meter, r.cores)
	for len(r.pool) > 0 {
		member := slices.MaxFunc(r.pool, func(a, b int) int { return cmp.Compare(r.weights[a], r.weights[b]) })
		r.pool = without(r.pool, member)
		if !r.insert(member) && !r.displace(member) {
			return false
		}
	}
	return true
}

// lighten takes the largest members off a core until it passes, and reports whether it does.
func (r *repairer) lighten(core int) bool {
	for _, member := range r.judge.loads.largestFirst(r.freeOn(core)) {
		if r.judge.passes(r.cores[core], r.care) {
			return true
		}
		r.cores[core] = without(r.cores[core], member)
		r.pool = append(r.pool, member)
	}
	return r.judge.passes(r.cores[core], r.care)
}

func (r *repairer) freeOn(core int) []int {
	return slices.DeleteFunc(slices.Clone(r.cores[core]), func(member int) bool { return !r.isFree(member) })
}

// insert puts a member on a core that passes with it, if there is one.
func (r *repairer) insert(member int) bool {
	for _, core := range r.judge.loads.leastStrainedFirst(r.meter, r.sums, member) {
		if r.enter(member, core, nil) {
			return true
		}
	}
	return false
}

// enter puts a member on a core in place of others, if that passes.
func (r *repairer) enter(member, core int, leaving []int) bool {
	members := with(without(r.cores[core], leaving...), member)
	if !r.judge.passes(members, r.care) {
		return false
	}
	r.cores[core] = members
	r.sums[core] = r.judge.loads.sum(r.meter, members)
	r.pool = append(r.pool, leaving...)
	return true
}

// eviction is a way to make room on a core.
type eviction struct {
	core    int
	leaving []int
	weight  int64
}

// displace puts a member in place of the lightest others that make room for it.
func (r *repairer) displace(member int) bool {
	r.weights[member] += r.judge.loads.sizes[member]/settling + 1
	var evictions []eviction
	for core := range r.cores {
		evictions = append(evictions, r.evictionsFor(member, core)...)
	}
	slices.SortStableFunc(evictions, func(a, b eviction) int { return cmp.Compare(a.weight, b.weight) })
	return slices.ContainsFunc(evictions, func(e eviction) bool { return r.enter(member, e.core, e.leaving) })
}

// evictionsFor lists those that leave no mode overloaded: of one member, of two, and of all.
func (r *repairer) evictionsFor(member, core int) []eviction {
	loads := r.judge.loads
	var evictions []eviction
	sum := make(load, loads.width)
	consider := func(leaving ...int) {
		r.meter.Spend((2 + len(leaving)) * loads.width)
		copy(sum, r.sums[core])
		sum.add(loads.of[member])
		var weight int64
		for _, other := range leaving {
			sum.subtract(loads.of[other])
			weight += r.weights[other]
		}
		if !loads.overloaded(sum) {
			evictions = append(evictions, eviction{core, slices.Clone(leaving), weight})
		}
	}

	free := r.freeOn(core)
	for k, first := range free {
		consider(first)
		for _, second := range free[:k] {
			if len(free) <= pairsUpTo {
				consider(first, second)
			}
		}
	}
	if len(free) > 2 {
		consider(free...)
	}
	return evictions
}
