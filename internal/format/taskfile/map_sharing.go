package taskfile

import (
	"slices"

	"mcsched/task"
)

// This file refuses a lock that two processors may take (docs/input.md, "Processors").

// objectToSharing objects to each resource that a task of own shares with one of others on another processor.
func (m *mapping) objectToSharing(own, others []row) {
	if !m.has(roleProcessor) {
		return
	}
	users := map[string]row{} // the first of each resource
	for _, r := range slices.Backward(own) {
		for _, h := range r.holds {
			if h.resource != "" && m.processorOf(r) != "" {
				users[resourceKey(h.resource)] = r
			}
		}
	}
	for _, r := range others {
		for _, h := range r.holds {
			key := resourceKey(h.resource)
			user, isUsed := users[key]
			if isUsed && m.areApart(user, r) {
				m.objectToShared(h, user, r)
				delete(users, key)
			}
		}
	}
}

func (m *mapping) areApart(a, b row) bool {
	here, there := m.processorOf(a), m.processorOf(b)
	return here != "" && there != "" && here != there
}

// objectToShared takes the resource's own name as the waiver, which keeps its sections on each processor.
func (m *mapping) objectToShared(h hold, user, other row) {
	if isWaived(h.resource, m.options) {
		m.note(waiverNote+"the use of %q on other processors.", h.resource)
		m.sharedResources = append(m.sharedResources, h.resource)
		return
	}
	refusal := errorAt(other.line, "the resource %.60q is shared across processors, by %.40q on line %d and by %.40q, "+
		"which is outside the model; move its users to one processor, or add the longest wait for it to the "+
		"budgets and sections of its users, and then waive it with ReadOptions.Ignore %[1]q",
		h.resource, m.processorOf(user), user.line, m.processorOf(other))
	m.objectToDelay(h.resource, refusal)
}

// separateResources gives each processor its own of a shared resource that is waived.
func (m *mapping) separateResources() {
	if m.options.Processor != "" || len(m.sharedResources) == 0 {
		return
	}
	for i := range m.file.Set.Tasks {
		t := &m.file.Set.Tasks[i]
		sections := slices.Collect(t.Sections.All())
		for k, section := range sections {
			if slices.Contains(m.sharedResources, section.Resource) {
				sections[k].Resource = qualified(section.Resource, t.Processor)
			}
		}
		t.Sections = task.SectionsOf(sections...)
	}
	m.file.Set.SharedResources = m.sharedResources
}

func isUnnamedLock(h hold) bool { return h.isLock() && h.resource == "" }

func (r row) hasUnnamedLock() bool { return slices.ContainsFunc(r.holds, isUnnamedLock) }

// refuseUnnamedLock refuses a lock without a name in rows, which may be one that others take on another processor.
func (m *mapping) refuseUnnamedLock(rows, others []row) error {
	holder, other := slices.IndexFunc(rows, row.hasUnnamedLock), slices.IndexFunc(others, row.hasLock)
	if holder < 0 || other < 0 {
		return nil
	}
	return m.errUnnamedLock(rows[holder], others[other])
}

func (m *mapping) errUnnamedLock(holder, other row) error {
	header := m.columns[holder.holds[slices.IndexFunc(holder.holds, isUnnamedLock)].column].header
	if m.areApart(holder, other) {
		return errorAt(holder.line, "column %q names no resource, so processors %.40q and %.40q may share one, "+
			"which is outside the model; name the resources, or if each processor has its own, use "+
			"ReadOptions.Columns non_preemptive=%[1]q", header, m.processorOf(holder), m.processorOf(other))
	}
	return errorAt(holder.line, "column %q names no resource, so this task may share one with that on line %d, "+
		"and placing could part them; name the resources, give all their users one processor, or if each processor "+
		"has its own, use ReadOptions.Columns non_preemptive=%[1]q", header, other.line)
}

// refuseLocksThatMayPart refuses the locks whose users [task.Set] would not show to belong together.
func (m *mapping) refuseLocksThatMayPart() error {
	hasSeveral := len(m.processorNames(m.find(roleProcessor))) > 1
	if !hasSeveral && !m.options.Placing {
		return nil
	}
	isFree := func(r row) bool { return m.processorOf(r) == "" || m.options.Processor != "" }
	isShared := func(h hold) bool { return m.options.Processor == "" && slices.Contains(m.sharedResources, h.resource) }
	for _, r := range m.rows {
		if at := slices.IndexFunc(r.holds, isShared); at >= 0 && isFree(r) {
			return errorAt(r.line, "the task has no processor, but uses the resource %.60q, which is on several; "+
				"give it one", r.holds[at].resource)
		}
	}

	at := slices.IndexFunc(m.rows, row.hasUnnamedLock)
	if at < 0 {
		return nil
	}
	holder := m.rows[at]
	for i, r := range m.rows {
		if i != at && r.hasLock() && (isFree(holder) || isFree(r) || m.areApart(holder, r)) {
			return m.errUnnamedLock(holder, r)
		}
	}
	return nil
}
