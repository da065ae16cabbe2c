// Package ocbp is the offline test of PLRS (Guan, Ekberg, Stigge and Yi, RTSS
// 2011): own-criticality-based priorities for every job of a busy interval.
// See "PLRS" in docs/algorithms.md.
package ocbp

import (
	"math/big"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// MaxListed is the most jobs whose priorities are listed. It bounds the size of a
// result: a set with more jobs can still pass.
const MaxListed = 10_000

// PLRS accepts if every job of the longest busy interval gets a priority.
// In an interval of length B a task has ⌊B/T⌋ + 1 jobs.
func PLRS(meter *work.Meter, p model.Problem) model.Outcome {
	busy, ok := busyInterval(meter, p.Tasks)
	if !ok {
		return model.Outcome{
			Reason: model.TestFailed,
			Detail: "PLRS needs the load of each mode to be below 1.",
		}
	}

	jobs := make([]Time, len(p.Tasks))
	var total Time
	for i, task := range p.Tasks {
		jobs[i] = busy/task.Period + 1
		total += min(jobs[i], MaxListed+1) // capped, so that the sum cannot overflow
	}

	stuck := newPool(p.Tasks, jobs).assignAll(meter)
	if len(stuck) > 0 {
		return model.Outcome{Reason: model.NoPrioritiesPass, Culprits: stuck, BusyInterval: busy}
	}

	outcome := model.Outcome{Verdict: model.Schedulable, BusyInterval: busy, Jobs: jobs}
	if total <= MaxListed {
		outcome.JobPriorities = newPool(p.Tasks, jobs).listPriorities(meter, int(total))
	}
	return outcome
}

// busyInterval is Li and Baruah's bound (RTSS 2010), rounded down:
//
//	B = Dmax·loadLO/(1 − loadLO) + Dmax·loadHI/((1 − loadLO)(1 − loadHI))
//	  = Dmax·(loadLO + loadHI/(1 − loadHI))/(1 − loadLO)
//
// There is none unless both loads are below 1.
func busyInterval(meter *work.Meter, tasks model.Set) (Time, bool) {
	one := big.NewRat(1, 1)
	lo, hi, ok := demand.Loads(meter, tasks)
	if !ok || lo.Cmp(one) >= 0 || hi.Cmp(one) >= 0 {
		return 0, false
	}
	spareLO := new(big.Rat).Sub(one, lo)
	spareHI := new(big.Rat).Sub(one, hi)
	longestDeadline := big.NewRat(int64(tasks.LongestDeadline()), 1)

	bound := new(big.Rat).Quo(hi, spareHI)
	bound.Add(bound, lo)
	bound.Quo(bound, spareLO)
	bound.Mul(bound, longestDeadline)

	if bound.Cmp(big.NewRat(int64(model.MaxHorizon), 1)) > 0 {
		meter.Stop(model.HorizonOutOfReach) // This does not return.
	}
	floor := new(big.Int).Quo(bound.Num(), bound.Denom())
	return Time(floor.Int64()), true
}
