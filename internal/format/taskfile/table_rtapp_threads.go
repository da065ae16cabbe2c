package taskfile

import (
	"fmt"
	"slices"
	"strings"

	"mcsched/task"
)

// rtappThread describes one or more threads that are alike.
type rtappThread struct {
	name      string
	line      int
	instances int64
	// properties are the thread's own keys that are no events.
	properties map[string]jsonValue
	policy     string
	// cpus are those that some phase may use, unless isUnpinned.
	cpus       wordSet
	isUnpinned bool
	// inheritsCPUs says that some phase names none of its own.
	inheritsCPUs bool
	// scope is the one core that its refusals bear on, or everyProcessor.
	scope  string
	timers wordSet
	locks  []heldLock

	period, deadline, budget, offset int64
	priority                         string
}

func (t *rtappThread) String() string { return fmt.Sprintf("thread %.40q", t.name) }

const (
	rtappDeadlinePolicy = "SCHED_DEADLINE"
	// rtappDefaultPriority is that of SCHED_FIFO and SCHED_RR.
	rtappDefaultPriority = 10
)

var (
	rtappPolicies      = setOf("SCHED_OTHER SCHED_BATCH SCHED_IDLE SCHED_FIFO SCHED_RR SCHED_DEADLINE")
	rtappFixedPolicies = setOf("SCHED_FIFO SCHED_RR")
	// rtappScheduling are the keys with which a phase can change its thread's scheduling.
	rtappScheduling = setOf("policy priority dl-runtime dl-period dl-deadline")
	rtappProperties = setOf("instance delay loop cpus phases period deadline")
)

func (r *rtapp) policyOf(v jsonValue) string {
	if !rtappPolicies[v.text()] {
		r.fail(v.line, "the policy %.40q is unknown; use one such as SCHED_FIFO or SCHED_DEADLINE", v.text())
	}
	return v.text()
}

// property returns a thread's number, or the default if it has none.
func (r *rtapp) property(t *rtappThread, key string, least, otherwise int64) int64 {
	if v, isGiven := t.properties[key]; isGiven {
		return r.whole(v, least)
	}
	return otherwise
}

func (r *rtapp) readThread(object jsonValue) {
	t := &rtappThread{
		name: object.key, line: object.line, policy: r.defaultPolicy,
		properties: map[string]jsonValue{}, cpus: wordSet{}, timers: wordSet{},
	}
	var events []jsonValue
	seen := wordSet{}
	for _, member := range r.membersOf(object) {
		if rtappProperties[member.key] || rtappScheduling[member.key] {
			r.once(seen, member)
			t.properties[member.key] = member
		} else {
			events = append(events, member)
		}
	}
	t.instances = r.property(t, "instance", 0, 1)
	if t.instances == 0 {
		r.noteOnce("A thread with no instance is left out.")
		return
	}
	t.scope = t.onlyCPU()
	r.on = t.scope
	if v, isGiven := t.properties["policy"]; isGiven {
		t.policy = r.policyOf(v)
	}
	if rtappFixedPolicies[t.policy] {
		t.priority = wholeText(r.property(t, "priority", 1, rtappDefaultPriority))
	}

	jobs := r.readJobs(t, events)
	if t.inheritsCPUs {
		r.addCPUs(t, t.properties["cpus"])
	}
	t.offset = r.property(t, "delay", 0, 0) + jobs.lead
	if t.policy == rtappDeadlinePolicy {
		r.useReservation(t, events, jobs)
	} else if !r.useJobs(t, jobs) {
		return
	}
	if len(r.threads) == task.MaxTasks {
		r.fail(t.line, "more than %d threads, which is the limit; analyse one core's at a time", task.MaxTasks)
	}
	r.threads = append(r.threads, t)
}

// onlyCPU looks ahead for the one core that a thread and all its phases name. Otherwise it returns everyProcessor.
func (t *rtappThread) onlyCPU() string {
	own := t.properties["cpus"]
	if own.data == nil || !own.isList() || own.first().data == nil {
		return everyProcessor
	}
	cpu := string(own.first().data)
	isOther := func(v jsonValue) bool { return string(v.data) != cpu }
	namesOther := func(v jsonValue) bool { return v.key == "cpus" && (!v.isList() || v.any(isOther)) }
	moves := func(phase jsonValue) bool { return phase.isObject() && phase.any(namesOther) }
	if phases := t.properties["phases"]; own.any(isOther) || phases.data != nil && phases.any(moves) {
		return everyProcessor
	}
	return strings.TrimPrefix(cpu, "-") // as in -0
}

// useJobs gives a thread the times of its events. It reports false if they give no period.
func (r *rtapp) useJobs(t *rtappThread, jobs rtappJobs) bool {
	for _, key := range []string{"dl-runtime", "dl-period", "dl-deadline", "period", "deadline"} {
		if v, isGiven := t.properties[key]; isGiven {
			r.refuse(unmodelled{
				waiver: "reservation", line: v.line,
				cause:  fmt.Sprintf("%v has %q under %s", t, key, t.policy),
				remedy: "give it the policy SCHED_DEADLINE, or to judge its events alone,",
			})
		}
	}
	if jobs.leastPeriod == 0 {
		on := t.scope
		if len(t.locks) > 0 { // The table cannot show whom it blocks.
			on = everyProcessor
		}
		r.refuseOn(on, unmodelled{
			waiver: "aperiodic", line: t.line, onlyDelays: true,
			cause:  fmt.Sprintf("%v has no timer that paces its work", t),
			remedy: "give it one, or to leave the thread out,",
		})
		return false
	}
	if jobs.differ {
		r.refuse(unmodelled{
			waiver: "phases", line: t.line,
			cause:  fmt.Sprintf("the jobs of %v differ in their work or their periods", t),
			remedy: "to judge each at the most work and the least period, which is safe but may show a false miss,",
		})
		r.noteOnce("Jobs that differ are each given their thread's most work and least period, so a miss may be false.")
	}
	t.period, t.budget = jobs.leastPeriod, jobs.mostWork
	return true
}

// useReservation gives a thread under SCHED_DEADLINE what the kernel reserves for it. The older keys have no "dl-".
func (r *rtapp) useReservation(t *rtappThread, events []jsonValue, jobs rtappJobs) {
	t.budget = r.property(t, "dl-runtime", 0, 0)
	t.period = r.property(t, "dl-period", 0, t.budget)
	t.deadline = r.property(t, "dl-deadline", 0, t.period)
	if at := slices.IndexFunc(events, isOldRuntime); at >= 0 && t.budget == 0 {
		t.budget = r.whole(events[at], 0)
	}
	if t.period == 0 {
		t.period = r.property(t, "period", 0, t.budget)
	}
	if t.deadline == 0 {
		t.deadline = r.property(t, "deadline", 0, t.period)
	}
	if t.budget == 0 || t.deadline > t.period {
		r.fail(t.line, "%v needs a dl-runtime above zero, and a dl-deadline of at most its dl-period; correct them", t)
	}
	r.noteOnce("A thread under SCHED_DEADLINE is judged by its reservation: dl-runtime in each dl-period.")

	isPaced := jobs.leastPeriod > 0
	if isPaced && (jobs.mostWork > t.budget || jobs.leastPeriod < t.period) || !isPaced && len(t.locks) > 0 {
		r.refuse(unmodelled{
			waiver: "throttling", line: t.line,
			cause:  fmt.Sprintf("%v asks for more than its reservation, so the kernel may stop it within a job", t),
			remedy: "make its work and its timer fit dl-runtime and dl-period, or to judge the reservation alone,",
		})
	}
	for i := range t.locks {
		t.locks[i].Length = min(t.locks[i].Length, t.budget)
	}
}

func isOldRuntime(member jsonValue) bool { return member.key == "runtime" }
