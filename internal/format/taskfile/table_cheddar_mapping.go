package taskfile

import (
	"cmp"
	"fmt"
	"slices"
)

// spacesUsedElsewhere returns the address spaces that a task of another processor names.
func spacesUsedElsewhere(root *element) wordSet {
	homes := map[string]string{}
	for _, e := range membersOf(root, "address_spaces") {
		homes[textOf(e, "name")] = textOf(e, "cpu_name")
	}
	spaces := wordSet{}
	for _, e := range membersOf(root, "tasks") {
		if space := textOf(e, "address_space_name"); homes[space] != textOf(e, "cpu_name") {
			spaces[space] = true
		}
	}
	return spaces
}

func (c *cheddar) readAddressSpaces(root *element) error {
	sharedSpaces := spacesUsedElsewhere(root)
	for _, e := range membersOf(root, "address_spaces") {
		c.on = everyProcessor
		if name := textOf(e, "cpu_name"); c.processors[name] != nil && !sharedSpaces[textOf(e, "name")] {
			c.on = name
		}
		fields, err := c.fieldsOf(e, cheddarSpaceShape)
		if err != nil {
			return err
		}
		scheduler, err := c.schedulerOf(e)
		if err != nil {
			return err
		}
		if scheduler.protocol != cheddarNoPolicy || scheduler.isNonPreemptive {
			c.refuse(unmodelled{
				waiver: "address_spaces", line: scheduler.line, onlyDelays: true,
				cause:  fmt.Sprintf("the address space %.40q has a scheduler of its own", fields["name"]),
				remedy: "to judge its tasks under the processor's scheduler alone,",
			})
		}
	}
	return nil
}

// place finds a task's core, and the name for it in the column of processors.
func (c *cheddar) place(t *cheddarTask) error {
	p := c.processors[t.fields["cpu_name"]]
	if p == nil {
		return errorAt(t.line, "task %.40q is on processor %.40q, which the file lacks; correct its cpu_name",
			t.fields["name"], t.fields["cpu_name"])
	}
	t.core, t.processor = p.cores[0], p.name
	if len(p.cores) > 1 {
		c.placeAmongCores(t, p)
	}
	t.core.owner = cmp.Or(t.core.owner, p.name)
	if t.core.owner != p.name {
		c.refuseOn(everyProcessor, unmodelled{
			waiver: "core_units", line: t.line, onlyDelays: true,
			cause:  fmt.Sprintf("processors %.40q and %.40q share the core %.40q", t.core.owner, p.name, t.core.name),
			remedy: "if each has a core of its own like that,",
		})
	}
	if !slices.Contains([]string{cheddarEDF, cheddarRM, cheddarDM, cheddarPOSIX}, t.core.protocol) {
		c.refuseOn(t.processor, unmodelled{
			waiver: "scheduler", line: t.core.line, onlyDelays: true,
			cause:  fmt.Sprintf("%.40q has the scheduler %.60q", cmp.Or(t.processor, p.name), t.core.protocol),
			remedy: "to judge its tasks under the algorithm that the verdict names,",
		})
	}
	return nil
}

// globalWaiver puts all the tasks of a processor with several cores on its first.
const globalWaiver = "migration_type"

func (c *cheddar) placeAmongCores(t *cheddarTask, p *cheddarProcessor) {
	at := slices.IndexFunc(p.cores, func(core *cheddarCore) bool { return core.name == t.fields["core_name"] })
	isPinned := at >= 0 && !p.migrates
	hasAllCores := len(c.processors) == 1
	remedy := "give each task a core_name, with NO_MIGRATION_TYPE, or to put them all on the first core,"
	switch {
	case isPinned && (!isWaived(globalWaiver, c.options) || hasAllCores && c.isPlacing()):
		t.core = p.cores[at]
		t.processor = p.name + "." + t.core.name
		return
	case hasAllCores && c.isPlacing():
		t.processor = ""
		c.notePlacement(p.coreNames())
		return
	case hasAllCores:
		remedy = orPlace + remedy
	}
	c.refuse(unmodelled{
		waiver: globalWaiver, line: t.line, remedy: remedy,
		cause: fmt.Sprintf("task %.40q may run on any of the %d cores of %.40q, under a global scheduler",
			t.fields["name"], len(p.cores), p.name),
	})
}
