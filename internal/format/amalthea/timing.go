package amalthea

import (
	"cmp"
	"math/big"
	"slices"
)

// readStimulus gives a task its period, jitter and offset, if it has such.
func (r *reader) readStimulus(process *element, t *Task) {
	stimuli := r.follow(process, "stimuli", &r.stimuli)
	if len(stimuli) != 1 {
		r.object(process, "stimuli", leaveTaskOut, "%.60q has %d stimuli instead of one", t.Name, len(stimuli))
		return
	}
	stimulus := stimuli[0]
	switch class := kindOf(stimulus); class {
	case "PeriodicStimulus", "Periodic":
		r.readPeriodic(stimulus, t)
	case "RelativePeriodicStimulus", "SporadicStimulus", "Sporadic":
		const gaps = "nextOccurrence step occurrence stimulusDeviation" // as the versions call it
		r.only(stimulus, "offset setModeValueList "+gaps)
		t.Offset = r.time(stimulus, "offset")
		if gap := r.child(stimulus, gaps); gap != nil {
			t.Period = r.bound(gap, leastTime)
		}
	case "InterProcessStimulus", "InterProcess":
		r.object(stimulus, class, leaveTaskOut, "%.60q is activated by another task, in a chain", t.Name)
		return
	default:
		r.object(stimulus, class, leaveTaskOut, "%.60q is activated by a %.60s", t.Name, class)
		return
	}
	if !positive(t.Period) {
		r.fail(stimulus, "the stimulus %.60q has no least time between activations; give a positive one",
			nameOf(stimulus))
	}
}

// readPeriodic takes the earliest instant of each activation for the job's arrival.
func (r *reader) readPeriodic(stimulus *element, t *Task) {
	const jitters = "jitter stimulusDeviation"
	r.only(stimulus, "recurrence offset minDistance setModeValueList "+jitters)
	t.Period = r.time(stimulus, "recurrence")
	t.Offset = r.time(stimulus, "offset")
	if positive(r.time(stimulus, "minDistance")) {
		r.object(stimulus, "minDistance", takeAsFree, "the stimulus %.60q holds activations back", nameOf(stimulus))
	}
	jitter := r.child(stimulus, jitters)
	if jitter == nil || !positive(t.Period) {
		return
	}
	earliest := r.bound(jitter, leastTime)
	t.Jitter = new(big.Rat).Sub(r.bound(jitter, mostTime), earliest)
	if t.Jitter.Sign() < 0 {
		r.fail(jitter, "the jitter's lowerBound is above its upperBound; correct it")
	}
	t.Offset = new(big.Rat).Add(cmp.Or(t.Offset, new(big.Rat)), earliest)
	if t.Offset.Sign() < 0 { // The first arrival from zero on.
		periods := new(big.Rat).Quo(t.Offset, t.Period)
		floor := new(big.Int).Div(periods.Num(), periods.Denom())
		t.Offset.Sub(t.Offset, periods.Mul(periods.SetInt(floor), t.Period))
	}
}

// readConstraints finds each process's least limit on its response time, and lists the rest.
func (r *reader) readConstraints() {
	var others []string
	for _, constraints := range r.root.All("constraintsModel") {
		for _, e := range constraints.Children {
			if !r.readRequirement(e) && e.Name != "customProperties" {
				others = append(others, kindOf(e))
			}
		}
	}
	slices.Sort(others)
	r.model.Constraints = slices.Compact(others)
}

// readRequirement reports whether a requirement is a deadline.
func (r *reader) readRequirement(e *element) bool {
	limit := r.child(e, "limit")
	if classOf(e) != "ProcessRequirement" || limit == nil {
		return false
	}
	if limit.Attribute("metric") != "ResponseTime" || limit.Attribute("limitType") == "LowerLimit" {
		return false
	}
	process := r.followOne(e, "process", &r.processes)
	deadline := r.time(limit, "limitValue")
	if !positive(deadline) {
		r.fail(limit, "the limit on the response time of %.60q has no value; give a positive one", nameOf(process))
	}
	r.deadlines[process] = smaller(r.deadlines[process], deadline)
	return true
}

func (r *reader) readDeadline(process *element, t *Task) {
	t.Deadline = r.deadlines[process]
	if own := r.time(process, "deadline"); positive(own) { // Version 0.7.0 has it, and zero if it was never set.
		t.Deadline = smaller(t.Deadline, own)
	}
	if t.Deadline == nil || !positive(t.Period) {
		return
	}
	if positive(t.Jitter) {
		r.object(process, "response_from_activation",
			"count it from the earliest activation, which is safe but may show a miss that cannot occur",
			"the deadline of %.60q counts from an activation that has jitter", t.Name)
	}
	// If every deadline is met, at most ⌈D/T⌉ jobs are pending.
	limit := r.number(process, "multipleTaskActivationLimit")
	if positive(limit) && t.Deadline.Cmp(limit.Mul(limit, t.Period)) > 0 {
		r.object(process, "multipleTaskActivationLimit", "let every activation wait its turn",
			"%.60q may lose an activation while it meets its deadline", t.Name)
	}
}
