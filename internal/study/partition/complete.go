package partition

import "mcsched/internal/model"

// mostEnumerated is the most free groups that the complete search takes. It seldom ends on half as many.
const mostEnumerated = 64

// enumeration tries every partition, apart from those that only swap idle cores. It does not add to
// members that have failed. So when it ends, every partition has a core with members that fail together.
type enumeration struct {
	judge *judge
	care  care
	cores layout
	sums  []load
	// doubted says that some failure was not final.
	doubted bool
}

// enumerate is the complete search. Its reason is [model.BudgetExhausted] if it did not end.
func (p *placer) enumerate(j *judge, c care, allowance int64) (layout, model.Reason) {
	pinned, free := p.start()
	if len(free) > mostEnumerated {
		return nil, model.BudgetExhausted
	}
	e := &enumeration{judge: j, care: c, cores: pinned, doubted: j.problem.Rounded}
	found := false
	stopped := p.meter.Within(allowance, func() {
		for _, members := range pinned {
			if len(members) > 0 && !e.passes(members) {
				return
			}
		}
		e.sums = j.loads.sums(p.meter, pinned)
		found = e.place(j.loads.largestFirst(free))
	})
	switch {
	case found:
		return e.cores, ""
	case stopped != "":
		return nil, model.BudgetExhausted
	case e.doubted:
		return nil, model.NoPartitionFound
	}
	return nil, model.NoPartitionPasses
}

func (e *enumeration) passes(members []int) bool {
	ruling := e.judge.rule(members, e.care)
	e.doubted = e.doubted || ruling.proof == nil && !ruling.final
	return ruling.proof != nil
}

// place finds cores for the rest. If it fails, it leaves the cores as they were.
func (e *enumeration) place(rest []int) bool {
	if len(rest) == 0 {
		return true
	}
	loads := e.judge.loads
	member := rest[0]
	triedIdle := false
	for _, core := range loads.leastStrainedFirst(e.judge.meter, e.sums, member) {
		before := e.cores[core]
		if len(before) == 0 && triedIdle {
			continue
		}
		triedIdle = triedIdle || len(before) == 0
		after := with(before, member)
		if !e.passes(after) {
			continue
		}
		e.cores[core] = after
		e.sums[core].add(loads.of[member])
		if e.place(rest[1:]) {
			return true
		}
		e.cores[core] = before
		e.sums[core].subtract(loads.of[member])
	}
	return false
}
