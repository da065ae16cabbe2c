package taskfile

import (
	"fmt"
	"slices"
	"strings"

	"mcsched/task"
)

// This file keeps what can be said of a refused file: docs/formats.md, "An overload is reported at once".

// gap is a refusal of something that the set does not express. The reading goes on as if it were waived.
type gap struct {
	waiver string
	line   int
	cause  string
	// on is the processor that it bears on, or everyProcessor. A processor "p" includes its cores, such as "p.1".
	on string
	// onlyDelays says that the set asks no more of that processor than the file does.
	onlyDelays bool
}

const everyProcessor = ""

// scopesOf returns each value of [gap.on] that bears on a processor.
func scopesOf(processor string) []string {
	scopes := []string{everyProcessor, processor}
	for at := range len(processor) {
		if processor[at] == '.' {
			scopes = append(scopes, processor[:at])
		}
	}
	return scopes
}

// objectionsOf returns an error for the first gap of each waiver.
func objectionsOf(gaps []gap) []error {
	var objections []error
	seen := wordSet{}
	for _, g := range gaps {
		if !seen[g.waiver] {
			seen[g.waiver] = true
			objections = append(objections, errorAt(g.line, "%s", g.cause))
		}
	}
	return objections
}

// errNoRows is for a table without tasks. A gap may have left them all out.
func (t *table) errNoRows() error {
	isWaiver := func(s setting) bool { return s.value == waivedValue }
	switch {
	case len(t.gaps) > 0:
		return joinObjections(objectionsOf(t.gaps))
	case t.isModel && slices.ContainsFunc(t.settings, isWaiver):
		return errorAt(t.headerLine, "no tasks: the waivers leave out every one; give at least one a period")
	}
	return errorAt(t.headerLine, "no tasks; give at least one")
}

// delayParts, in a header, name what can only hold up the jobs that the other columns give.
var delayParts = strings.Fields("suspension overhead jitter blocking preempt criticalsection semaphore mutex " +
	"spinlock contextswitch switchcost")

// objectToFeature objects to a column or key. It is a gap if its header says that it only delays jobs.
func (m *mapping) objectToFeature(header string, err error) {
	key := squeeze(header)
	if slices.ContainsFunc(delayParts, func(part string) bool { return strings.Contains(key, part) }) {
		m.objectToDelay(header, err)
	} else {
		m.object(err)
	}
}

// objectToDelay objects to what can only hold up jobs, on any processor.
func (m *mapping) objectToDelay(waiver string, err error) {
	m.object(err)
	fault := asError(err)
	m.gaps = append(m.gaps, gap{waiver: waiver, line: fault.Line, cause: fault.Cause, onlyDelays: true})
	m.delays++
}

// hasFaults reports whether some objection is no gap.
func (m *mapping) hasFaults() bool { return len(m.objections) > m.delays }

// dropLocks leaves out all that blocks a job, since a gap may have put another kind of lock in its place.
func (m *mapping) dropLocks() {
	for i := range m.file.Set.Tasks {
		t := &m.file.Set.Tasks[i]
		t.Sections, t.NonPreemptive = task.Sections{}, false
		t.NonPreemptiveStretch, t.Blocking = task.Time{}, task.Time{}
	}
}

// refusal puts a reader's gaps and the mapping's objections into one error.
func (m *mapping) refusal() error {
	ofReader := m.gaps[:len(m.gaps)-m.delays]
	hasOnlyGaps := !m.hasFaults()
	objections := objectionsOf(ofReader)
	if len(m.objections) > 0 && (hasOnlyGaps || len(ofReader) == 0) { // Other faults may follow from a reader's gap.
		m.objections[0] = m.mentionSideRow(asError(m.objections[0]))
		objections = append(objections, m.objections...)
	}
	objections[0] = place(objections[0], m.options.Name, 0)
	refusal := asError(joinObjections(objections))
	if hasOnlyGaps {
		remainder := newRemainder(m.file.Set, m.gaps)
		refusal.Cause += remainder.describeOverloads(m.options.Placing)
		if !m.options.Placing {
			refusal.Remainder = remainder
		}
	}
	return refusal
}

// Remainder is a refused set without what was refused, and without locks. It can show an overload, and never a proof.
type Remainder struct {
	Set    task.Set
	gaps   []gap
	gapsOn map[string][]gap
}

func newRemainder(set task.Set, gaps []gap) *Remainder {
	r := &Remainder{Set: set, gaps: gaps, gapsOn: map[string][]gap{}}
	for _, g := range gaps {
		r.gapsOn[g.on] = append(r.gapsOn[g.on], g)
	}
	return r
}

// bearingOn takes "" for the one processor of a set that names none.
func (r *Remainder) bearingOn(processor string) []gap {
	if processor == "" {
		return r.gaps
	}
	var gaps []gap
	for _, scope := range scopesOf(processor) {
		gaps = append(gaps, r.gapsOn[scope]...)
	}
	return gaps
}

// ShowsOverloadOn reports whether an overload of a processor's tasks is one of the file's too.
func (r *Remainder) ShowsOverloadOn(processor string) bool {
	return !slices.ContainsFunc(r.bearingOn(processor), func(g gap) bool { return !g.onlyDelays })
}

// RefusalOf says what is refused on a processor, or returns "".
func (r *Remainder) RefusalOf(processor string) string {
	objections := objectionsOf(r.bearingOn(processor))
	if len(objections) == 0 {
		return ""
	}
	refusal := asError(joinObjections(objections))
	return fmt.Sprintf("On line %d: %s.", refusal.Line, refusal.Cause)
}

// describeOverloads returns an ending for the refusal, or "". It serves a message, and decides no verdict.
func (r *Remainder) describeOverloads(isPlacing bool) string {
	const shown = 1.0005 // the least that is above 1 in three places
	loads := map[string]float64{}
	for _, t := range r.Set.Tasks {
		budget, _ := t.BudgetLO.Rat().Float64()
		period, _ := t.Period.Rat().Float64()
		loads[t.Processor] += budget / period
	}
	names := r.Set.Processors()
	if len(names) == 0 && !isPlacing {
		names = []string{""}
	}
	var overloaded []string
	for _, name := range names {
		if loads[name] < shown || !r.ShowsOverloadOn(name) {
			continue
		}
		where := "the processor"
		if name != "" {
			where = quote(name)
		}
		overloaded = append(overloaded, fmt.Sprintf("%s (%.3f)", where, loads[name]))
	}
	if len(overloaded) == 0 {
		return ""
	}
	return fmt.Sprintf(". Even with every waiver, the utilisation is above 1 on %.200s", strings.Join(overloaded, ", "))
}
