package partition

import (
	"cmp"
	"math/bits"
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

const (
	// fullCore is a load of 1. Each share is rounded down, so a sum above it is a true overload.
	fullCore = 1 << 20
	// heaviest caps one item's load, so that products of sums cannot overflow.
	heaviest = 2 * fullCore
	// mostLengths is how many short intervals are looked at. Each costs at every step.
	mostLengths = 40
	// switchShare says that a quarter of what a switch could cost, it does. That fits the default test best.
	switchShare = 4
)

// load is demand over length, for some items. It has a row for the utilisation, and one for each of some
// short intervals. A row has each mode, and then every job at its largest budget. Loads add up.
type load []int64

// loads has each group's.
type loads struct {
	modes, width int
	of           []load
	// sizes has each group's strain alone.
	sizes []int64
}

func loadsOf(system model.System, kernel model.Overheads, groups []group) loads {
	lengths := shortLengths(system.Tasks)
	l := loads{modes: system.Tasks.Modes()}
	l.width = (l.modes + 1) * (1 + len(lengths))
	perJob := kernel.PerJob(model.System{}) + kernel.Release // Every test charges at least this.
	for _, g := range groups {
		sum := make(load, l.width)
		for _, item := range g.items {
			if item < len(system.Tasks) {
				l.addTask(sum, system.Tasks[item], perJob, lengths)
				continue
			}
			// An interrupt takes its share of any interval, in every mode.
			source := system.Interrupts[item-len(system.Tasks)]
			l.addTask(sum, model.LO(source.Period, source.Period, source.Cost).Kept(), 0, lengths)
		}
		l.of = append(l.of, sum)
		l.sizes = append(l.sizes, l.strain(sum))
	}
	return l
}

// shortLengths returns some of the lengths at which a task's demand is above its utilisation, evenly picked.
func shortLengths(tasks model.Set) []model.Time {
	var all []model.Time
	for _, t := range tasks {
		if span := t.Deadline - t.Jitter; 0 < span && span < t.Period {
			all = append(all, span)
		}
	}
	slices.Sort(all)
	all = slices.Compact(all)
	picked := make([]model.Time, min(len(all), mostLengths))
	for k := range picked {
		picked[k] = all[(k+1)*len(all)/len(picked)-1]
	}
	return picked
}

func (l loads) addTask(sum load, t model.Task, perJob model.Time, lengths []model.Time) {
	span := max(1, t.Deadline-t.Jitter)
	for column := range l.modes + 1 {
		mode := column
		if column == l.modes {
			mode = t.Level()
		}
		if !t.RunsIn(mode) {
			continue
		}
		cost, period := t.BudgetIn(mode)+perJob, t.PeriodIn(mode)
		sum[column] += share(1, cost, period)
		for k, length := range lengths {
			if length >= span {
				sum[(k+1)*(l.modes+1)+column] += share((length-span)/period+1, cost, length)
			}
		}
	}
}

// share returns ⌊jobs · cost/length⌋ as a load, and at most heaviest.
func share(jobs, cost, length model.Time) int64 {
	high, demand := bits.Mul64(uint64(jobs), uint64(cost))
	if high != 0 || demand >= heaviest/fullCore*uint64(length) {
		return heaviest
	}
	high, low := bits.Mul64(demand, fullCore)
	part, _ := bits.Div64(high, low, uint64(length))
	return int64(part)
}

func (l loads) sum(meter *work.Meter, members []int) load {
	meter.Spend(len(members) * l.width / 2)
	sum := make(load, l.width)
	for _, member := range members {
		sum.add(l.of[member])
	}
	return sum
}

// sums returns the load of each core.
func (l loads) sums(meter *work.Meter, cores layout) []load {
	sums := make([]load, len(cores))
	for core, members := range cores {
		sums[core] = l.sum(meter, members)
	}
	return sums
}

func (a load) add(b load) {
	for k, part := range b {
		a[k] += part
	}
}

func (a load) subtract(b load) {
	for k, part := range b {
		a[k] -= part
	}
}

// peak returns the largest load of any mode.
func (l loads) peak(sum load) int64 {
	var peak int64
	for row := range slices.Chunk(sum, l.modes+1) {
		peak = max(peak, slices.Max(row[:l.modes]))
	}
	return peak
}

// overloaded reports whether some mode needs more than a core, so that no test can pass.
func (l loads) overloaded(sum load) bool { return l.peak(sum) > fullCore }

// strain estimates the speed that a core needs. That lies between the load of its fullest mode,
// which is necessary, and the load at the largest budgets, which is enough.
func (l loads) strain(sum load) int64 {
	var strain int64
	for at := 0; at < len(sum); at += l.modes + 1 {
		fullest := sum[at]
		for _, part := range sum[at+1 : at+l.modes] {
			fullest = max(fullest, part)
		}
		strain = max(strain, fullest+(sum[at+l.modes]-fullest)/switchShare)
	}
	return strain
}

// largestFirst sorts members by their size.
func (l loads) largestFirst(members []int) []int {
	slices.SortStableFunc(members, func(a, b int) int { return cmp.Compare(l.sizes[b], l.sizes[a]) })
	return members
}

// leastStrainedFirst returns the cores that could take a member, by their strain with it.
func (l loads) leastStrainedFirst(meter *work.Meter, sums []load, member int) []int {
	meter.Spend(2 * len(sums) * l.width)
	strains := make([]int64, len(sums))
	var cores []int
	for core, sum := range sums {
		sum.add(l.of[member])
		if strains[core] = l.strain(sum); !l.overloaded(sum) {
			cores = append(cores, core)
		}
		sum.subtract(l.of[member])
	}
	slices.SortStableFunc(cores, func(a, b int) int { return cmp.Compare(strains[a], strains[b]) })
	return cores
}
