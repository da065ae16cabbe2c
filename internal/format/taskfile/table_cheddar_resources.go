package taskfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// cheddarSection holds a resource from the start of one unit of a job's capacity to the end of another.
type cheddarSection struct {
	resource    string
	first, last int64
	line        int
}

// cheddarUse is a section as the file writes it.
type cheddarUse struct {
	task, first, last string
	line              int
}

// wordsOfUse counts a task, a start and an end.
const wordsOfUse = 3

var (
	cheddarResourceShape = shapeOf(cheddarLabels+"cpu_name address_space_name state size address protocol "+
		"priority priority_assignment critical_sections resource_used_by", "")
	cheddarSectionsShape = shapeOf("task_name critical_section resource_user", "")
	cheddarSectionShape  = shapeOf("task_begin task_end", "")
)

func (c *cheddar) readResources(root *element) error {
	for _, e := range membersOf(root, "resources") {
		c.on = everyProcessor
		fields, err := c.fieldsOf(e, cheddarResourceShape)
		if err != nil {
			return err
		}
		if fields["name"] == "" {
			return errorAt(e.Line, "a resource has no name; give it one")
		}
		uses, err := c.usesOf(e)
		if err != nil {
			return err
		}
		for _, use := range uses {
			if err := c.addSection(fields["name"], use); err != nil {
				return err
			}
		}
		if len(uses) > 0 {
			isShared := slices.ContainsFunc(uses, func(use cheddarUse) bool { return use.task != uses[0].task })
			c.on = c.processorOfUsers(uses)
			c.checkResource(e.Line, fields, isShared)
		}
	}
	return nil
}

// processorOfUsers returns everyProcessor if they are on several.
func (c *cheddar) processorOfUsers(uses []cheddarUse) string {
	first := c.taskNamed[uses[0].task].processor
	if slices.ContainsFunc(uses, func(use cheddarUse) bool { return c.taskNamed[use.task].processor != first }) {
		return everyProcessor
	}
	return first
}

// checkResource refuses all but a mutex whose ceiling is the highest priority of its users.
func (c *cheddar) checkResource(line int, fields cheddarFields, isShared bool) {
	name := fields["name"]
	if state := cmp.Or(fields["state"], "1"); state != "1" {
		c.refuse(unmodelled{
			waiver: "state", line: line, onlyDelays: true,
			cause:  fmt.Sprintf("%.40q is a semaphore that starts at %.20q", name, state),
			remedy: "to judge it as a mutex,",
		})
	}
	if assignment := fields.word("priority_assignment"); assignment != "" && assignment != "AUTOMATIC_ASSIGNMENT" {
		c.refuse(unmodelled{
			waiver: "priority_assignment", line: line, onlyDelays: true,
			cause:  fmt.Sprintf("%.40q has a ceiling that is set by hand", name),
			remedy: "to judge it with the highest priority of its users as its ceiling,",
		})
	}
	switch protocol := cmp.Or(fields.word("protocol"), "NO_PROTOCOL"); {
	case !isShared, protocol == "IMMEDIATE_PRIORITY_CEILING_PROTOCOL":
	case protocol == "PRIORITY_CEILING_PROTOCOL":
		c.noteOnce("PRIORITY_CEILING_PROTOCOL is judged as the immediate one, which has the same bound on blocking.")
	default:
		c.refuseProtocol(c.on, line, name, quote(protocol))
	}
}

// usesOf reads "task first last" of version 2, and of version 3 each section after its task's name.
func (c *cheddar) usesOf(resource *element) ([]cheddarUse, error) {
	var uses []cheddarUse
	for _, list := range slices.Concat(resource.All("resource_used_by"), resource.All("critical_sections")) {
		c.refuseUnknown(list, cheddarSectionsShape)
		user := ""
		for i, e := range list.Children {
			switch e.Name {
			case "resource_user":
				words := strings.Fields(string(e.Text))
				if len(words) != wordsOfUse {
					return nil, errorAt(e.Line, "resource_user is %.40q; give a task, a start and an end", e.Text)
				}
				uses = append(uses, cheddarUse{task: words[0], first: words[1], last: words[2], line: e.Line})
			case "task_name":
				user = string(e.Text)
				if i+1 == len(list.Children) || list.Children[i+1].Name != "critical_section" {
					return nil, errorAt(e.Line, "no critical_section follows the task_name %.40q; add it", user)
				}
			case "critical_section":
				fields, err := c.fieldsOf(e, cheddarSectionShape)
				if err != nil {
					return nil, err
				}
				use := cheddarUse{task: user, first: fields["task_begin"], last: fields["task_end"], line: e.Line}
				uses = append(uses, use)
			}
		}
	}
	return uses, nil
}

func (c *cheddar) addSection(resource string, use cheddarUse) error {
	t := c.taskNamed[use.task]
	if t == nil {
		return errorAt(use.line, "%.40q is used by task %.40q, which the file lacks; correct the name",
			resource, use.task)
	}
	first, err := cheddarNatural(use.line, "a section's start", use.first)
	if err != nil {
		return err
	}
	last, err := cheddarNatural(use.line, "a section's end", use.last)
	if err != nil {
		return err
	}
	if first < 1 || last < first || last > t.capacity {
		return errorAt(use.line, "task %.40q holds %.40q from %d to %d; keep that within 1 to its capacity, %d",
			use.task, resource, first, last, t.capacity)
	}
	if t.leftOutBy != nil { // The table cannot show whom it blocks.
		c.refuseOn(everyProcessor, *t.leftOutBy)
	}
	t.sections = append(t.sections, cheddarSection{resource: resource, first: first, last: last, line: use.line})
	return nil
}

// sectionsCell refuses sections that overlap.
func (c *cheddar) sectionsCell(t *cheddarTask) string {
	slices.SortStableFunc(t.sections, func(a, b cheddarSection) int { return cmp.Compare(a.first, b.first) })
	var locks []heldLock
	for i, s := range t.sections {
		if i > 0 && s.first <= t.sections[i-1].last {
			c.refuseNesting(s.line, t.fields["name"])
		}
		locks = append(locks, heldLock{Resource: s.resource, Length: t.ticksFor(s.first, s.last)})
	}
	return lockCell(locks)
}
