package taskfile

import (
	"fmt"
	"strconv"
	"strings"
)

// cheddar reads a project of Cheddar (Singhoff and others, Lab-STICC), in the XML of its version 2 or 3.
// Its times are whole ticks.
type cheddar struct {
	importer
	processors map[string]*cheddarProcessor
	cores      []*cheddarCore // of all processors
	tasks      []*cheddarTask
	taskNamed  map[string]*cheddarTask
}

// cheddarShape lists the children and attributes that an element may have. Any other is refused.
type cheddarShape struct {
	// known are read, or bear on no verdict.
	known wordSet
	// zero are refused unless they are zero.
	zero wordSet
}

func shapeOf(known, zero string) cheddarShape {
	return cheddarShape{known: setOf(known), zero: setOf(zero)}
}

const (
	// cheddarLabels name an object, or place it in a drawing.
	cheddarLabels = "id object_type name x y "
	// cheddarLayout gives sizes in memory and levels of security.
	cheddarLayout = " text_memory_size text_memory_start_address stack_memory_size data_memory_size " +
		"heap_memory_size mils_confidentiality_level mils_integrity_level mils_component mils_partition " +
		"mils_task mils_compliant"
)

// Event analyzers only read a finished simulation.
var cheddarRoot = shapeOf("core_units processors address_spaces tasks resources event_analyzers", "")

func readCheddar(root *element, options Options) (*table, error) {
	lowerNames(root)
	c := &cheddar{
		importer:   newImporter(root.Line, "Cheddar's XML", options),
		processors: map[string]*cheddarProcessor{},
		taskNamed:  map[string]*cheddarTask{},
	}
	for _, read := range []func(*element) error{c.readProcessors, c.readAddressSpaces, c.readTasks, c.readResources} {
		if err := read(root); err != nil {
			return nil, err
		}
		c.on = everyProcessor
	}
	c.refuseUnknown(root, cheddarRoot)
	return &c.table, c.addTasks()
}

// lowerNames is for Cheddar's own examples, of which some write <Periodic_Task>.
func lowerNames(e *element) {
	e.Name = strings.ToLower(e.Name)
	for _, child := range e.Children {
		lowerNames(child)
	}
}

// textOf returns a field before its object is checked, to find the processor that it bears on.
func textOf(e *element, name string) string {
	if children := e.All(name); len(children) > 0 {
		return string(children[0].Text)
	}
	return strings.TrimSpace(e.Attribute(name))
}

// cheddarDelays can only hold up the tasks' jobs.
var cheddarDelays = setOf("context_switch_overhead access_memory_number maximum_number_of_memory_request_per_job " +
	"worstcase_perequest_intrabank_memory_interference worstcase_perequest_interbank_memory_interference " +
	"dependencies messages buffers caches networks")

// cheddarRemedies lead up to a waiver, where there is more to say than that it may delay no job.
var cheddarRemedies = map[string]string{
	"context_switch_overhead": "give it as an overhead, or add it to the capacities, and then",
	"offsets":                 "add it to start_time if the deadline counts from there, or else to jitter, and then",
	"dependencies":            "to judge the tasks as independent,",
	"capacity_low":            "to judge each task at its capacity,",
	"completion_time":         "to judge the task as running for ever,",
}

// refuseUnknown refuses whatever an element holds beyond its shape, unless that is empty.
func (c *cheddar) refuseUnknown(e *element, shape cheddarShape) {
	refuse := func(name string, line int) {
		remedy, isSpecial := cheddarRemedies[name]
		if !isSpecial {
			remedy = ifNoDelay
		}
		cause := fmt.Sprintf("<%.40s> has %.40q", e.Name, name)
		c.refuse(unmodelled{waiver: name, line: line, cause: cause, remedy: remedy, onlyDelays: cheddarDelays[name]})
	}
	for _, a := range e.Attributes {
		if name := a.Name.Local; !shape.known[name] && a.Name.Space == "" && name != "xmlns" && a.Value != "" {
			refuse(name, e.Line)
		}
	}
	for _, child := range e.Children {
		isEmpty := len(child.Text) == 0 && len(child.Children) == 0 && len(child.Attributes) == 0
		if !shape.known[child.Name] && !isEmpty && !(shape.zero[child.Name] && holdsOnlyZeros(child)) {
			refuse(child.Name, child.Line)
		}
	}
}

func holdsOnlyZeros(e *element) bool {
	for _, child := range e.Children {
		if !holdsOnlyZeros(child) {
			return false
		}
	}
	return len(e.Attributes) == 0 && (len(e.Text) == 0 || isZero(string(e.Text)))
}

// cheddarFields holds the values of an object, by the names of its attributes and children.
type cheddarFields map[string]string

// fieldsOf refuses what the shape lacks, and returns the rest.
func (c *cheddar) fieldsOf(e *element, shape cheddarShape) (cheddarFields, error) {
	c.refuseUnknown(e, shape)
	fields := cheddarFields{}
	for _, a := range e.Attributes {
		fields[a.Name.Local] = strings.TrimSpace(a.Value)
	}
	for _, child := range e.Children {
		if !shape.known[child.Name] {
			continue
		}
		if _, isRepeated := fields[child.Name]; isRepeated {
			return nil, errorAt(child.Line, "<%.40s> has %q twice; remove one", e.Name, child.Name)
		}
		fields[child.Name] = string(child.Text)
		if !cheddarHolders[child.Name] {
			c.refuseUnknown(child, cheddarShape{})
		}
	}
	return fields, nil
}

// cheddarHolders are the fields that are more than a text.
var cheddarHolders = setOf("scheduling scheduling_parameters scheduler core cores parameters " +
	"critical_sections resource_used_by")

// word returns one of Cheddar's constants, whose case does not matter.
func (f cheddarFields) word(name string) string { return strings.ToUpper(f[name]) }

// cheddarNatural reads a whole number that is not negative.
func cheddarNatural(line int, name, text string) (int64, error) {
	number, err := strconv.ParseInt(text, 10, 64)
	if err != nil || number < 0 || number > maxImportedNumber {
		return 0, errorAt(line, "%s is %.40q; give a whole number from 0 to 1e15", name, text)
	}
	return number, nil
}

// membersOf returns what a list of the root holds, such as each task.
func membersOf(root *element, list string) []*element {
	var members []*element
	for _, e := range root.All(list) {
		members = append(members, e.Children...)
	}
	return members
}
