package taskfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// cheddarCore is where tasks run: a core unit of version 3, or a processor of version 2.
type cheddarCore struct {
	cheddarScheduler
	name  string
	speed int64 // the units of capacity that it runs in a tick
	// statedSpeed is the file's, even if that is waived.
	statedSpeed string
	owner       string // the first processor that has tasks on it
}

type cheddarScheduler struct {
	protocol        string
	isNonPreemptive bool
	hasQuantum      bool
	line            int
}

type cheddarProcessor struct {
	name     string
	cores    []*cheddarCore
	migrates bool
}

// coreNames are those that a task pinned to each core would have.
func (p *cheddarProcessor) coreNames() []string {
	names := make([]string, len(p.cores))
	for k, core := range p.cores {
		names[k] = p.name + "." + core.name
	}
	return names
}

const (
	cheddarEDF      = "EARLIEST_DEADLINE_FIRST_PROTOCOL"
	cheddarRM       = "RATE_MONOTONIC_PROTOCOL"
	cheddarDM       = "DEADLINE_MONOTONIC_PROTOCOL"
	cheddarPOSIX    = "POSIX_1003_HIGHEST_PRIORITY_FIRST_PROTOCOL"
	cheddarNoPolicy = "NO_SCHEDULING_PROTOCOL"
)

var (
	cheddarCoreShape = shapeOf(cheddarLabels+"scheduling speed isa",
		"worstcase_perequest_intrabank_memory_interference worstcase_perequest_interbank_memory_interference")
	// A network delays only messages, which are refused.
	cheddarProcessorShape = shapeOf(cheddarLabels+
		"scheduler network network_link network_name processor_type migration_type core cores", "")
	cheddarSpaceShape      = shapeOf(cheddarLabels+"cpu_name scheduler scheduling"+cheddarLayout, "")
	cheddarSchedulingShape = shapeOf("scheduling_parameters", "")
	// A priority, a capacity and a period are those of a server, whose schedulers are refused.
	cheddarSchedulerShape = shapeOf("scheduler_type quantum preemptive_type is_preemptive priority capacity period",
		"start_time threshold")
)

func (c *cheddar) readProcessors(root *element) error {
	cores := map[string]*cheddarCore{}
	owners := ownersOfCores(root)
	for _, e := range membersOf(root, "core_units") {
		c.on = owners[textOf(e, "id")]
		fields, err := c.fieldsOf(e, cheddarCoreShape)
		if err != nil {
			return err
		}
		if cores[fields["id"]] != nil {
			return errorAt(e.Line, "two cores have the id %.40q; give each its own", fields["id"])
		}
		scheduler, err := c.schedulerOf(e)
		if err != nil {
			return err
		}
		stated := tidySpeed(fields["speed"])
		cores[fields["id"]] = &cheddarCore{
			cheddarScheduler: scheduler, name: fields["name"], speed: c.speedOf(e.Line, stated), statedSpeed: stated,
		}
	}
	for _, e := range membersOf(root, "processors") {
		c.on = textOf(e, "name")
		if err := c.readProcessor(e, cores); err != nil {
			return err
		}
	}
	for _, core := range c.cores {
		first := c.cores[0]
		if core.statedSpeed != first.statedSpeed || core.isNonPreemptive != first.isNonPreemptive {
			return c.keepOnUnlikeCores(first.name, core.name, "their speed or their preemption")
		}
	}
	return nil
}

// ownersOfCores returns the processor of each core by its id, or everyProcessor if several have it.
func ownersOfCores(root *element) map[string]string {
	owners := map[string]string{}
	for _, e := range membersOf(root, "processors") {
		name := textOf(e, "name")
		for _, reference := range coreReferences(e) {
			id := strings.TrimSpace(reference.Attribute("ref"))
			if other, isOwned := owners[id]; isOwned && other != name {
				owners[id] = everyProcessor
			} else {
				owners[id] = name
			}
		}
	}
	return owners
}

func coreReferences(processor *element) []*element {
	return slices.Concat(processor.All("core"), membersOf(processor, "cores"))
}

// speedOf takes 1 for a speed that is waived.
func (c *cheddar) speedOf(line int, text string) int64 {
	speed, err := strconv.ParseInt(text, 10, 64)
	isWhole := err == nil && speed >= 1 && speed <= math.MaxInt32
	if isWhole && (speed == 1 || !isWaived("speed", c.options)) {
		return speed
	}
	c.refuse(unmodelled{
		waiver: "speed", line: line,
		cause:  fmt.Sprintf("a core has the speed %.40q, and not a whole number from 1", text),
		remedy: "make the capacities those on this core, and then",
	})
	return 1
}

func (c *cheddar) readProcessor(e *element, cores map[string]*cheddarCore) error {
	fields, err := c.fieldsOf(e, cheddarProcessorShape)
	if err != nil {
		return err
	}
	p := &cheddarProcessor{name: fields["name"]}
	if p.name == "" || c.processors[p.name] != nil {
		return errorAt(e.Line, "the processor's name %.40q is empty or used twice; give each its own", p.name)
	}
	c.processors[p.name] = p
	p.migrates = fields["migration_type"] != "" && fields.word("migration_type") != "NO_MIGRATION_TYPE"

	for _, reference := range coreReferences(e) {
		c.refuseUnknown(reference, shapeOf("ref", ""))
		id := strings.TrimSpace(reference.Attribute("ref"))
		if cores[id] == nil {
			return errorAt(reference.Line, "no core has the id %.40q; correct the reference", id)
		}
		p.cores = append(p.cores, cores[id])
	}
	if _, hasScheduler := fields["scheduler"]; hasScheduler == (len(p.cores) > 0) {
		return errorAt(e.Line, "processor %.40q must have either a scheduler or cores; give it one of them", p.name)
	}
	if len(p.cores) == 0 {
		scheduler, err := c.schedulerOf(e)
		if err != nil {
			return err
		}
		p.cores = []*cheddarCore{{cheddarScheduler: scheduler, name: p.name, speed: 1, statedSpeed: "1"}}
	}
	c.cores = append(c.cores, p.cores...)
	return nil
}

// schedulerOf reads the scheduler of a core, a processor or an address space.
func (c *cheddar) schedulerOf(owner *element) (cheddarScheduler, error) {
	for _, e := range owner.All("scheduling") {
		c.refuseUnknown(e, cheddarSchedulingShape)
	}
	found := slices.Concat(owner.All("scheduler"), owner.All("scheduling", "scheduling_parameters"))
	if len(found) == 0 {
		return cheddarScheduler{protocol: cheddarNoPolicy, line: owner.Line}, nil
	}
	if len(found) > 1 {
		return cheddarScheduler{}, errorAt(found[1].Line, "<%.40s> has two schedulers; remove one", owner.Name)
	}
	e := found[0]
	fields, err := c.fieldsOf(e, cheddarSchedulerShape)
	if err != nil {
		return cheddarScheduler{}, err
	}
	s := cheddarScheduler{
		protocol:   cmp.Or(fields.word("scheduler_type"), strings.ToUpper(string(e.Text)), cheddarNoPolicy),
		hasQuantum: unlessZero(fields["quantum"]) != "",
		line:       e.Line,
	}
	for _, name := range []string{"preemptive_type", "is_preemptive"} {
		switch fields.word(name) {
		case "", "PREEMPTIVE":
		case "NOT_PREEMPTIVE":
			s.isNonPreemptive = true
		default:
			return s, errorAt(e.Line, "%s %.40q is unknown; use PREEMPTIVE or NOT_PREEMPTIVE", name, fields[name])
		}
	}
	return s, nil
}
