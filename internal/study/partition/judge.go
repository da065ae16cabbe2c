package partition

import (
	"encoding/binary"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

const (
	// What the meter is charged beside a test's own work: for looking up a member, and for setting up a test.
	lookupWork = 10
	setupWork  = 1500
	// mostRemembered bounds the members in a judge's memory, at some tens of megabytes.
	mostRemembered = 1 << 21
)

// care says how much work a test gets.
type care uint8

const (
	hurried care = iota
	// patient is as much as the test gets on its own.
	patient
)

// ruling is what is known of some groups together.
type ruling struct {
	proof *model.Outcome // nil for a failure
	// final says that the test is complete, and has failed: no more work would help.
	final bool
	care  care
}

// judge says whether groups pass together, and remembers that.
type judge struct {
	meter   *work.Meter
	test    *engine.Method
	problem model.Problem // without its overheads
	kernel  model.Overheads
	groups  []group
	loads   loads

	rulings    map[string]ruling
	remembered int
}

func newJudge(meter *work.Meter, test *engine.Method, p model.Problem, groups []group) *judge {
	j := &judge{meter: meter, test: test, problem: p.Uncharged(), kernel: p.Overheads, groups: groups}
	j.loads = loadsOf(j.problem.System(), j.kernel, groups)
	j.rulings = map[string]ruling{}
	return j
}

func keyOf(members []int) string {
	key := make([]byte, 0, 2*len(members))
	for _, member := range slices.Sorted(slices.Values(members)) {
		key = binary.AppendUvarint(key, uint64(member))
	}
	return string(key)
}

// passes is what the test says of the members on one core. An idle core passes.
func (j *judge) passes(members []int, c care) bool {
	return len(members) == 0 || j.rule(members, c).proof != nil
}

// allPass stops at the first core that fails.
func (j *judge) allPass(l layout, c care) bool {
	return !slices.ContainsFunc(l, func(members []int) bool { return !j.passes(members, c) })
}

func (j *judge) rule(members []int, c care) ruling {
	j.meter.Spend(len(members) * lookupWork)
	key := keyOf(members)
	known, isKnown := j.rulings[key]
	if isKnown && (known.proof != nil || known.final || known.care >= c) {
		return known
	}
	if j.loads.overloaded(j.loads.sum(j.meter, members)) {
		return ruling{final: !j.problem.Rounded}
	}

	r := j.run(members, c)
	j.meter.Spend(setupWork) // This unwinds if the caller's allowance cut the test short, which is no ruling.
	if j.remembered += len(members); j.remembered > mostRemembered {
		clear(j.rulings)
		j.remembered = 0
	}
	j.rulings[key] = r
	return r
}

func (j *judge) run(members []int, c care) ruling {
	p := j.problem.Only(itemsOf(j.groups, members)).Charged(j.kernel)
	p.Hurried = c == hurried
	outcome := j.test.Spending(j.meter, p)
	if outcome.Verdict == model.Schedulable {
		return ruling{proof: &outcome}
	}
	return ruling{final: isFinal(outcome) && !p.Rounded, care: c}
}

func isFinal(outcome model.Outcome) bool {
	switch outcome.Reason {
	case model.TestFailed, model.NoDeadlinesPass, model.NoPrioritiesPass, model.NoDeadlinesSafe, model.InterruptLate:
		return true
	}
	return outcome.Verdict == model.Infeasible
}

// proofOf returns that of members which have passed. It is nil only if they no longer do, as when the context ends.
func (j *judge) proofOf(members []int) *model.Outcome {
	proof := j.rulings[keyOf(members)].proof
	for _, c := range []care{hurried, patient} {
		if proof == nil {
			j.meter.Within(work.Unlimited, func() { proof = j.rule(members, c).proof })
		}
	}
	return proof
}
