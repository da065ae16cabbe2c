package taskfile

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// readJobs reads a thread's phases. Without any, its own events are the only one.
func (r *rtapp) readJobs(t *rtappThread, events []jsonValue) rtappJobs {
	loops := r.loopsOf(t.properties["loop"], rtappForEver)
	list, hasPhases := t.properties["phases"]
	if !hasPhases {
		return jobsOf([]rtappPhase{r.readPhase(t, events)}, loops)
	}
	for _, member := range events { // rt-app runs no event that stands beside the phases.
		if !isIdleInRTApp(member) && !(isOldRuntime(member) && t.policy == rtappDeadlinePolicy) {
			r.refuseKey(t.String(), member)
		}
	}
	var phases []rtappPhase
	for _, phase := range r.membersOf(list) {
		phases = append(phases, r.readPhase(t, r.membersOf(phase)))
	}
	if len(phases) == 0 {
		r.fail(list.line, `%v has no phase; give it one, or remove "phases"`, t)
	}
	return jobsOf(phases, loops)
}

func (r *rtapp) loopsOf(v jsonValue, otherwise int64) int64 {
	if v.data == nil {
		return otherwise
	}
	loops := r.whole(v, rtappForEver)
	if loops == 0 {
		r.fail(v.line, `"loop" is 0; give a count, or -1 for no end`)
	}
	return loops
}

// isIdle is true of a key that can slow no job: a floor on the clock, a node of memory, or a cap that is no cap.
func isIdleInRTApp(member jsonValue) bool {
	const fullUtilisation = "1024"
	switch member.key {
	case "util_min", "nodes_membind":
		return true
	case "util_max":
		return member.text() == fullUtilisation || member.text() == "-1"
	}
	return member.key == "taskgroup" && member.text() == ""
}

func (r *rtapp) readPhase(t *rtappThread, members []jsonValue) rtappPhase {
	phase := rtappPhase{loops: 1}
	held := map[string]int64{} // the work before each lock
	var work int64             // since the last timer
	seen := wordSet{}
	for _, member := range members {
		switch key := member.key; {
		case key == "loop":
			r.once(seen, member)
			phase.loops = r.loopsOf(member, 1)
		case key == "cpus":
			r.once(seen, member)
			r.addCPUs(t, member)
		case rtappScheduling[key]:
			r.refuseChange(t, member)
		case strings.HasPrefix(key, "run"):
			work += r.whole(member, 0)
			if strings.HasPrefix(key, "runtime") && t.policy != rtappDeadlinePolicy {
				r.noteOnce(`A "runtime" is judged as work, though preemption shortens that, so a miss may be false.`)
			}
		case strings.HasPrefix(key, "timer"):
			r.refuseHeld(t, held, member.line)
			phase.steps = append(phase.steps, rtappStep{work: work, period: r.readTimer(t, member)})
			work = 0
		case strings.HasPrefix(key, "lock"), strings.HasPrefix(key, "unlock"):
			r.readLock(t, member, held, work)
		case !isIdleInRTApp(member):
			r.refuseKey(t.String(), member)
		}
	}
	r.refuseHeld(t, held, t.line)
	t.inheritsCPUs = t.inheritsCPUs || !seen["cpus"]
	phase.steps = append(phase.steps, rtappStep{work: work})
	return phase
}

func (r *rtapp) addCPUs(t *rtappThread, cpus jsonValue) {
	if cpus.data == nil {
		t.isUnpinned = true
		return
	}
	if !cpus.isList() || cpus.first().data == nil {
		r.fail(cpus.line, `"cpus" is %.20q; give a list of cores, such as [0]`, cpus.text())
	}
	for cpu := range cpus.members() {
		t.cpus[wholeText(r.whole(cpu, 0))] = true
	}
}

// refuseChange refuses a phase that is scheduled otherwise than its thread.
func (r *rtapp) refuseChange(t *rtappThread, member jsonValue) {
	isSame := bytes.Equal(member.data, t.properties[member.key].data)
	if !isSame && (member.key != "policy" || member.text() != t.policy) {
		r.refuse(unmodelled{
			waiver: "phases." + member.key, line: member.line,
			cause:  fmt.Sprintf("a phase changes the %s of %v", member.key, t),
			remedy: "give it for the whole thread, or to keep the thread's own,",
		})
	}
}

// readTimer returns the period. Its mode matters only once a job has outlasted that.
func (r *rtapp) readTimer(t *rtappThread, timer jsonValue) (period int64) {
	reference := "unknown" // rt-app's default
	seen := wordSet{}
	for _, member := range r.membersOf(timer) {
		switch member.key {
		case "ref":
			r.once(seen, member)
			reference = member.text()
		case "period":
			r.once(seen, member)
			period = r.whole(member, 1)
		case "mode":
		default:
			r.refuseKey("a timer of "+t.String(), member)
		}
	}
	if period == 0 {
		r.fail(timer.line, "a timer of %v has no period; give it one", t)
	}
	t.timers[reference] = true
	isShared := !strings.HasPrefix(reference, "unique") && r.isShared(t, rtappResource{"timer", reference})
	if isShared || len(t.timers) > 1 {
		r.refuseOn(r.scopeOfUsers(t, rtappResource{"timer", reference}), unmodelled{
			waiver: "timer", line: timer.line,
			cause:  fmt.Sprintf("%v shares the timer %.40q, or has another", t, reference),
			remedy: `give all its timers the "ref" "unique", or to judge it as if they had,`,
		})
	}
	return period
}

// readLock reads a lock or an unlock, which comes after so much work.
func (r *rtapp) readLock(t *rtappThread, event jsonValue, held map[string]int64, work int64) {
	mutex := event.text()
	if event.data.Kind() != '"' || mutex == "" {
		r.fail(event.line, "%.40q is %.20q; give the name of a mutex", event.key, mutex)
	}
	start, isHeld := held[mutex]
	isLock := strings.HasPrefix(event.key, "lock")
	switch {
	case isWaived("lock", r.options), isLock == isHeld:
		r.refuseUnpaired(t, mutex, event.line)
	case isLock:
		if len(held) > 0 {
			r.refuseNesting(event.line, t.name)
		}
		held[mutex] = work
		if resource := (rtappResource{"lock", mutex}); r.isShared(t, resource) {
			r.refuseProtocol(r.scopeOfUsers(t, resource), event.line, mutex, r.protocol())
		}
	default:
		delete(held, mutex)
		if work > start {
			t.locks = append(t.locks, heldLock{Resource: mutex, Length: work - start})
		}
	}
}

func (r *rtapp) protocol() string {
	if r.inherits {
		return "priority inheritance"
	}
	return "no protocol"
}

// refuseHeld refuses a mutex that is still held at a timer, or at the end of a phase.
func (r *rtapp) refuseHeld(t *rtappThread, held map[string]int64, line int) {
	if len(held) > 0 {
		r.refuseUnpaired(t, slices.Min(slices.Collect(maps.Keys(held))), line)
		clear(held)
	}
}

func (r *rtapp) refuseUnpaired(t *rtappThread, mutex string, line int) {
	r.refuseOn(everyProcessor, unmodelled{
		waiver: "lock", line: line, onlyDelays: true,
		cause:  fmt.Sprintf("%v does not lock and then unlock %.40q within one job and one phase", t, mutex),
		remedy: "pair them, or to leave out every mutex,",
	})
}
