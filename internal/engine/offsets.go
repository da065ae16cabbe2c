package engine

import (
	"slices"

	"mcsched/internal/analysis/infeasible"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// This file keeps a claim of infeasibility, or of a miss, only if it holds for
// periodic releases from the offsets: docs/algorithms.md, "Offsets".

// offsetAllowance is about a tenth of a second, for each way of confirming a claim.
const offsetAllowance = 20_000_000

// withOffsets confirms or withdraws an outcome that was found for sporadic releases.
func withOffsets(meter *work.Meter, p model.Problem, outcome model.Outcome) model.Outcome {
	var confirmed model.Outcome
	switch {
	case p.Offsets == nil:
		return outcome
	case outcome.Verdict != model.Infeasible && outcome.Verdict != model.Misses:
		return outcome
	case outcome.Verdict == model.Infeasible:
		confirmed = infeasibleWithOffsets(meter, p, outcome)
	case len(p.Interrupts) == 0: // The problem does not have their offsets.
		confirmed = missWithOffsets(meter, p, outcome)
	}
	if confirmed.Verdict != outcome.Verdict {
		confirmed = model.Failed(model.NotWithOffsets, outcome.Overload)
	}
	confirmed.Algorithm = outcome.Algorithm
	return confirmed
}

func infeasibleWithOffsets(meter *work.Meter, p model.Problem, sporadic model.Outcome) model.Outcome {
	p.Offsets = latestReleases(p)
	if sporadic.Overload != nil && witnessOccurs(meter, p, sporadic.Overload) {
		return sporadic
	}
	for number := range p.Tasks.Modes() {
		mode := modeAsWritten(p, number)
		var witness *model.Overload
		if p.Offsets.First != nil && p.ExactPeriods() {
			meter.Within(p.Allowance(offsetAllowance), func() { witness = mode.FindPeriodic(meter, p.Offsets) })
		}
		if witness != nil || mode.IfPeriodic().Utilisation().Overloaded() {
			return infeasibleOutcome(mode.Reason(), witness)
		}
	}
	return model.Outcome{}
}

func modeAsWritten(p model.Problem, number int) infeasible.Mode {
	mode := infeasible.InMode(p.SystemAsWritten(), number)
	mode.Rounded = p.Rounded
	return mode
}

// needsDegradedPeriod reports whether a witness has a task arrive at one, which periodic releases do not.
func needsDegradedPeriod(p model.Problem, witness *model.Overload) bool {
	exactlyForced := witness.Mode == model.ModeForced && !p.Rounded
	if witness.Mode == model.ModeLO || exactlyForced && !witness.Forced.Slowed {
		return false
	}
	mode := modeAsWritten(p, max(1, witness.Level))
	for i, share := range witness.Shares {
		if share > 0 && mode.Streams[i].Budget > 0 && mode.Slows(i) {
			return true
		}
	}
	return false
}

// latestReleases returns the offsets of the releases, if every job takes its whole jitter.
func latestReleases(p model.Problem) *model.Offsets {
	late := model.Offsets{First: slices.Clone(p.Offsets.First), Rounded: p.Offsets.Rounded}
	for i := range late.First {
		late.First[i] += p.AsWritten()[i].Jitter
	}
	return &late
}

// witnessOccurs reports whether periodic releases are shown to bring an overload about.
func witnessOccurs(meter *work.Meter, p model.Problem, witness *model.Overload) bool {
	positive := func(share model.Time) bool { return share > 0 }
	if witness.Holder != nil {
		return false // A scheduler that knows the releases can choose when the section begins.
	}
	if first := slices.IndexFunc(witness.Interference, positive); first >= 0 {
		// The problem has no offsets of interrupts, so one must fail all alone.
		return !slices.ContainsFunc(slices.Concat(witness.Shares, witness.Interference[first+1:]), positive)
	}
	if needsDegradedPeriod(p, witness) {
		return false
	}
	forced := witness.Mode == model.ModeForced
	needed := func(i int) bool { return forced || witness.Shares[i] > 0 }
	return (!forced || p.ExactPeriods()) && comeTogether(meter, p, needed)
}

// comeTogether reports whether the tasks that are needed are shown to be released at one instant. By the Chinese
// remainder theorem they are, if every two offsets differ by a multiple of the two periods' common factor.
func comeTogether(meter *work.Meter, p model.Problem, needed func(i int) bool) (together bool) {
	first := p.Offsets.First
	known := first != nil && !p.Offsets.Rounded
	exactPeriods := p.ExactPeriods()
	meet := func(i, j int) bool {
		if !known || first[i] == first[j] {
			return known
		}
		return exactPeriods && (first[i]-first[j])%model.GCD(p.Tasks[i].Period, p.Tasks[j].Period) == 0
	}
	meter.Within(p.Allowance(offsetAllowance), func() {
		var earlier []int
		for i := range p.Tasks {
			if !needed(i) {
				continue
			}
			meter.Spend(len(earlier))
			if slices.ContainsFunc(earlier, func(j int) bool { return !meet(i, j) }) {
				return
			}
			earlier = append(earlier, i)
		}
		together = true
	})
	return together
}
