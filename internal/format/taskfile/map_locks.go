package taskfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"mcsched/task"
)

// This file takes a cell of locks apart: "bus:20us;log:1ms", names or lengths alone, or a list in JSON.

const howToWriteSections = "write it like bus:20us;log:1ms"

var (
	// commaBeforeName parts locks. A comma before a digit may be a decimal mark.
	commaBeforeName = pattern(`,\s*([\pL_])`)
	// plainResource matches a name that cannot hide a length, or a list such as "bus/log".
	plainResource = pattern(`^[\pL_][\pL\pM\d_.-]*( [\pL_][\pL\pM\d_.-]*)*$`)
)

// processorLocks are what kernels call a lock on the processor itself, such as OSEK's RES_SCHEDULER.
var processorLocks = setOf("resscheduler scheduler schedlock schedulerlock preempt preemption cpu processor " +
	"irq irqs irqlock interrupt interrupts allinterrupts osinterrupts critical criticalsection global all")

// isPlainResource reports whether a name can only be that of one resource, even without quotes.
func isPlainResource(name string) bool {
	return plainResource().MatchString(name) && !processorLocks[squeeze(name)]
}

func (r *row) addLocksIn(c column, cell string) error {
	if isNo(cell) || cell == "[]" || cell == "{}" {
		return nil
	}
	list := jsonValue{data: []byte(cell)}
	if !list.isList() || !list.data.IsValid() {
		return r.takeLockText(c, cell)
	}
	for item := range list.members() {
		var err error
		switch {
		case item.isObject():
			err = r.takeLockObject(c, item)
		case item.isList():
			err = r.takeLockPair(c, item)
		default:
			err = r.takeLockText(c, item.text())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *row) addLock(h hold) error {
	if len(r.holds) > task.MaxResources {
		return fmt.Errorf("more than %d sections, which is the limit; list each resource once", task.MaxResources)
	}
	r.holds = append(r.holds, h)
	return nil
}

func (r *row) takeLockText(c column, text string) error {
	partsLocks := func(r rune) bool { return r == ';' || r == '|' || r == '\n' }
	for _, part := range strings.FieldsFunc(commaBeforeName().ReplaceAllString(text, ";$1"), partsLocks) {
		part = strings.TrimSpace(part)
		if part == "" {
			continue
		}
		h, err := parseLock(c, part)
		if err != nil {
			return err
		}
		if err := r.addLock(h); err != nil {
			return err
		}
	}
	return nil
}

// parseLock reads "bus:20us", "bus" or "20us".
func parseLock(c column, text string) (hold, error) {
	name, length, hasBoth := strings.Cut(text, ":")
	name, length = strings.TrimSpace(name), strings.TrimSpace(length)
	isName := isPlainResource(name)
	switch {
	case processorLocks[squeeze(name)]:
		return hold{}, fmt.Errorf("%.40q may hold up every task, and not only its users; "+
			"give its length under non_preemptive, or rename it if it is an ordinary lock", name)
	case hasBoth && (isName || isDigits(name)) && !strings.Contains(length, ":") && !absent(length):
		return hold{column: c.index, resource: name, text: length}, nil
	case hasBoth && !isName && !isDigits(name):
		return hold{}, fmt.Errorf("%.40q is not one resource's name; use only letters, digits, spaces and _.- in it, "+
			"and part locks with semicolons", name)
	case hasBoth:
	case isName && !isYes(name) && c.role == roleSections:
		return hold{column: c.index, resource: name}, nil
	case c.role == roleLockTime, hasUnitOfTime(text):
		return hold{column: c.index, text: text}, nil
	case mayBeTime(text):
		return hold{}, fmt.Errorf("%.40q may be a count, a lock's number or a time; %s, "+
			"or if it is a time use ReadOptions.Columns lock_time=%q", text, howToWriteSections, c.header)
	}
	return hold{}, fmt.Errorf("%.40q is not one resource and its length; %s", text, howToWriteSections)
}

var (
	resourceKeys = setOf("resource name lock mutex")
	lengthKeys   = setOf("length duration time wcet hold")
)

// takeLockObject reads {"resource": "bus", "length": "20us"}.
func (r *row) takeLockObject(c column, object jsonValue) error {
	h := hold{column: c.index}
	for member := range object.members() {
		switch key := strings.ToLower(member.key); {
		case resourceKeys[key] && h.resource == "" && !member.isList() && !member.isObject():
			h.resource = member.text()
		case lengthKeys[key] && h.text == "":
			h.text = member.timeText()
		default:
			return fmt.Errorf(`a section has the key %.40q; give each one "resource" and one "length"`, member.key)
		}
	}
	if h.resource == "" && absent(h.text) {
		return errors.New(`a section is empty; give it a "resource" and a "length"`)
	}
	return r.addLock(h)
}

// timeText is text for a time, which may be written as a quantity.
func (v jsonValue) timeText() string {
	if text, ok := v.quantity(); ok {
		return text
	}
	return v.text()
}

// takeLockPair reads ["bus", 20]. Two numbers could also be a start and an end, or come in the other order.
func (r *row) takeLockPair(c column, list jsonValue) error {
	const pair = 2
	items := slices.Collect(list.members())
	if len(items) != pair || !startsWithDigit(items[1].timeText()) {
		return fmt.Errorf("%.40q is not one resource and its length; %s", list.text(), howToWriteSections)
	}
	first, second := items[0].timeText(), items[1].timeText()
	if isPlainResource(first) {
		return r.addLock(hold{column: c.index, resource: first, text: second})
	}
	if err := r.addLock(hold{column: c.index, kind: holdsLockVaguely, text: first}); err != nil {
		return err
	}
	return r.addLock(hold{column: c.index, kind: holdsLockVaguely, text: second})
}

// pairLocks gives the lengths in a column of lock times to the resources that another column names.
func (m *mapping) pairLocks(r *row) error {
	lacksLength := func(h hold) bool { return h.kind == holdsLock && h.text == "" }
	lacksName := func(h hold) bool {
		return h.kind == holdsLock && h.resource == "" && m.columns[h.column].meant() == roleLockTime
	}
	if !slices.ContainsFunc(r.holds, lacksLength) || !slices.ContainsFunc(r.holds, lacksName) {
		return nil
	}
	var names, lengths, others []hold
	for _, h := range r.holds {
		switch {
		case lacksLength(h):
			names = append(names, h)
		case lacksName(h):
			lengths = append(lengths, h)
		default:
			others = append(others, h)
		}
	}
	if names[0].column != names[len(names)-1].column || lengths[0].column != lengths[len(lengths)-1].column {
		return nil // It is not clear which belong together, so each is bounded alone.
	}
	if len(lengths) != 1 && len(lengths) != len(names) {
		return errorAt(r.line, "column %q has %d lengths for the %d resources in %q; give one for all, or one for each",
			m.columns[lengths[0].column].header, len(lengths), len(names), m.columns[names[0].column].header)
	}
	for i, name := range names {
		h := lengths[i%len(lengths)]
		h.resource = name.resource
		others = append(others, h)
	}
	r.holds = others
	return nil
}
