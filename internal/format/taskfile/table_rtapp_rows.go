package taskfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"mcsched/task"
)

// cpu returns the one core of a thread, or "" if it may use several.
func (t *rtappThread) cpu() string {
	for cpu := range t.cpus {
		if len(t.cpus) == 1 && !t.isUnpinned {
			return cpu
		}
	}
	return ""
}

// maxRTAppSections bounds the memory that the sections of all instances take.
const maxRTAppSections = 10 * task.MaxTasks

func (r *rtapp) addThreads() error {
	r.checkAffinities()
	r.checkPolicies()
	isElsewhere := func(t *rtappThread) bool { return t.cpu() != r.threads[0].cpu() }
	needsCores := r.options.Processor != "" || r.options.Placing || slices.ContainsFunc(r.threads, isElsewhere)
	r.namesCores = needsCores && !r.mergesCores
	var sections int64
	for _, t := range r.threads {
		if r.options.Processor != "" && r.namesCores && t.cpu() == "" {
			continue // It keeps to other cores, or it would have been refused.
		}
		locks := lockCell(t.locks)
		sections += t.instances * int64(strings.Count(locks, `{"resource"`))
		if sections > maxRTAppSections {
			return errorAt(t.line, "more than %d sections, which is the limit; merge some mutexes", maxRTAppSections)
		}
		for instance := range t.instances {
			if err := r.addInstance(t, instance, locks); err != nil {
				return err
			}
		}
	}
	if slices.ContainsFunc(r.threads, func(t *rtappThread) bool { return t.priority != "" }) {
		r.settings = append(r.settings, setting{key: topPriorityKey, value: string(task.Largest), line: r.headerLine})
	}
	r.noteOnce("Each thread is judged as running for ever, with no throttling of real-time threads as a class.")
	return nil
}

func (r *rtapp) addInstance(t *rtappThread, instance int64, locks string) error {
	name := t.name
	if t.instances > 1 {
		name = fmt.Sprintf("%s-%d", t.name, instance)
	}
	cells := []keyedCell{
		{roleName, name},
		{rolePeriod, wholeText(t.period)},
		{roleDeadline, unlessZero(wholeText(t.deadline))},
		{roleBudget, wholeText(t.budget)},
		{roleOffset, unlessZero(wholeText(t.offset))},
		{roleSections, locks},
		{rolePriority, t.priority},
	}
	if r.namesCores {
		cells = append(cells, keyedCell{roleProcessor, t.cpu()})
	}
	return r.addCells(t.line, cells)
}

// checkAffinities refuses a global scheduler, unless a placement takes its place.
func (r *rtapp) checkAffinities() {
	named := wordSet{}
	for _, t := range r.threads {
		maps.Copy(named, t.cpus)
	}
	inOrder := slices.SortedFunc(maps.Keys(named), func(a, b string) int {
		return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b))
	})
	// With a thread that names no core, the machine may have more than are named.
	areAllNamed := !slices.ContainsFunc(r.threads, func(t *rtappThread) bool { return t.isUnpinned })
	for _, t := range r.threads {
		isFree := t.isUnpinned || t.cpu() == "" && areAllNamed && len(t.cpus) == len(named)
		switch {
		case isWaived("cpus", r.options):
			r.refuseAffinity(t, isFree)
		case t.cpu() != "":
		case t.isUnpinned && r.isPlacing():
			r.noteGlobalScheduler("any core")
		case isFree && r.isPlacing():
			r.notePlacement(inOrder)
		case r.options.Processor == "" || t.isUnpinned || t.cpus[r.options.Processor] || len(t.locks) > 0:
			r.refuseAffinity(t, isFree)
		}
	}
}

func (r *rtapp) refuseAffinity(t *rtappThread, isFree bool) {
	u := unmodelled{waiver: "cpus", line: t.line, remedy: "give each thread one core, or to put them all on one,"}
	u.cause = fmt.Sprintf("%v may run on any of %d cores, under a global scheduler", t, len(t.cpus))
	if t.isUnpinned {
		u.cause = fmt.Sprintf(`%v has no "cpus", so it may run on any core, under a global scheduler`, t)
	}
	switch {
	case isFree:
		u.remedy = orPlace + u.remedy
	case r.options.Placing:
		u.cause += " that is kept to some of the cores"
		u.remedy = "give each thread one core or all, or to let every thread run on any,"
	}
	r.mergesCores = true
	r.refuse(u)
}

// checkPolicies names a scheduler that is neither EDF nor fixed priorities.
func (r *rtapp) checkPolicies() {
	isFixed := map[string]bool{} // of each core's last thread
	for _, t := range r.threads {
		cpu := t.cpu()
		if r.mergesCores || r.isPlacing() { // Any two threads may then share a core.
			cpu = ""
		} else if cpu == "" || !r.isPicked(cpu) {
			continue
		}
		wasFixed, hasOther := isFixed[cpu]
		isFixed[cpu] = rtappFixedPolicies[t.policy]
		if !isFixed[cpu] && t.policy != rtappDeadlinePolicy || hasOther && wasFixed != isFixed[cpu] {
			r.unjudged = append(r.unjudged, "policy")
			r.noteOnce("The file's policies are not judged, since a core has neither SCHED_DEADLINE alone nor fixed " +
				"priorities alone. They may miss deadlines where the algorithm that the verdict names does not.")
			return
		}
	}
}
