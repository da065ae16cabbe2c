package taskfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mcsched/task"
)

type cheddarTask struct {
	fields    cheddarFields
	line      int
	capacity  int64
	core      *cheddarCore
	processor string
	sections  []cheddarSection
	// leftOutBy is nil if the task is in the table.
	leftOutBy *unmodelled
}

// A task's parameters, rule and seed serve only the schedulers and types of task that are refused.
var cheddarTaskShape = shapeOf(cheddarLabels+"task_type cpu_name core_name address_space_name capacity period "+
	"deadline start_time jitter blocking_time priority policy criticality parameters activation_rule seed "+
	"predictable predictable_seed energy_consumption cfg_relocatable"+cheddarLayout,
	"offsets context_switch_overhead every capacity_low completion_time access_memory_number "+
		"maximum_number_of_memory_request_per_job")

func (c *cheddar) readTasks(root *element) error {
	for _, e := range membersOf(root, "tasks") {
		c.on = textOf(e, "cpu_name")
		fields, err := c.fieldsOf(e, cheddarTaskShape)
		if err != nil {
			return err
		}
		t := &cheddarTask{fields: fields, line: e.Line}
		name := fields["name"]
		if name == "" || c.taskNamed[name] != nil {
			return errorAt(e.Line, "the task's name %.40q is empty or used twice; give each its own", name)
		}
		c.taskNamed[name] = t
		if err := t.readTimes(); err != nil {
			return err
		}
		if err := c.place(t); err != nil {
			return err
		}
		if fields.word("policy") == "SCHED_RR" && t.core.hasQuantum {
			c.refuse(unmodelled{
				waiver: "quantum", line: e.Line, onlyDelays: true,
				cause:  fmt.Sprintf("task %.40q takes turns with others, under SCHED_RR", name),
				remedy: "to judge tasks of equal priority in any order,",
			})
		}
		if c.hasPeriod(e, t) {
			c.tasks = append(c.tasks, t)
		}
	}
	return nil
}

// readTimes reads the capacity. It checks the other times, since the table would take -1 for none.
func (t *cheddarTask) readTimes() (err error) {
	for _, name := range []string{"period", "deadline", "start_time", "jitter", "blocking_time"} {
		if _, err := cheddarNatural(t.line, name, cmp.Or(t.fields[name], "0")); err != nil {
			return err
		}
	}
	t.capacity, err = cheddarNatural(t.line, "capacity", t.fields["capacity"])
	return err
}

// hasPeriod refuses a task that is neither periodic nor sporadic. One that is waived counts if it has a period.
func (c *cheddar) hasPeriod(e *element, t *cheddarTask) bool {
	fields := t.fields
	byElement := strings.ToUpper(strings.TrimSuffix(e.Name, "_task")) + "_TYPE"
	if e.Name == "task" { // of version 2, whose default this is
		byElement = cmp.Or(fields.word("task_type"), "APERIODIC_TYPE")
	}
	for _, kind := range []string{byElement, cmp.Or(fields.word("task_type"), byElement)} {
		if kind != "PERIODIC_TYPE" && kind != "SPORADIC_TYPE" {
			hasPeriod := unlessZero(fields["period"]) != ""
			refusal := unmodelled{
				waiver: "task_type", line: e.Line, onlyDelays: !hasPeriod,
				cause:  fmt.Sprintf("task %.40q is of %.40q, with no least time between jobs", fields["name"], kind),
				remedy: "make it sporadic, or to take its period for that time and leave out tasks without one,",
			}
			c.refuse(refusal)
			if !hasPeriod {
				t.leftOutBy = &refusal
			}
			return hasPeriod
		}
	}
	return true
}

func (c *cheddar) addTasks() error {
	priorities, err := c.priorities()
	if err != nil {
		return err
	}
	levels, err := c.levels()
	if err != nil {
		return err
	}
	for _, t := range c.tasks {
		c.on = t.processor
		cells := []keyedCell{
			{roleName, t.fields["name"]},
			{roleLevel, levels[t]},
			{rolePeriod, t.fields["period"]},
			{roleDeadline, t.fields["deadline"]},
			{roleBudget, wholeText(t.ticksFor(1, t.capacity))},
			{roleOffset, unlessZero(t.fields["start_time"])},
			{roleJitter, unlessZero(t.fields["jitter"])},
			{roleBlocking, unlessZero(t.fields["blocking_time"])},
			{roleSections, c.sectionsCell(t)},
			{rolePriority, priorities[t]},
		}
		if len(c.processors) > 1 || t.processor != t.fields["cpu_name"] || c.options.Processor != "" {
			cells = append(cells, keyedCell{roleProcessor, t.processor})
		}
		if t.core.isNonPreemptive {
			cells = append(cells, keyedCell{roleNonPreemptive, "true"})
		}
		if t.core.speed > 1 {
			c.noteOnce("Each capacity is divided by its core's speed and rounded up, as in Cheddar's simulator.")
		}
		if err := c.addCells(t.line, cells); err != nil {
			return err
		}
	}
	return nil
}

// ticksFor counts the ticks in which a job runs the units first to last of its capacity, which count from 1.
func (t *cheddarTask) ticksFor(first, last int64) int64 {
	speed := t.core.speed
	return (last+speed-1)/speed - (first-1)/speed
}

// priorities returns those that each core's scheduler uses. The largest runs first.
func (c *cheddar) priorities() (map[*cheddarTask]string, error) {
	priorities := map[*cheddarTask]string{}
	lengths := map[*cheddarTask]int64{}
	var ranking []int64
	for _, t := range c.tasks {
		key := "period"
		if t.core.protocol == cheddarDM && t.fields["deadline"] != "" {
			key = "deadline"
		}
		switch t.core.protocol {
		case cheddarPOSIX:
			priorities[t] = t.fields["priority"]
		case cheddarRM, cheddarDM:
			length, err := cheddarNatural(t.line, key, t.fields[key])
			if err != nil {
				return nil, err
			}
			lengths[t] = length
			ranking = append(ranking, length)
			c.noteOnce(fmt.Sprintf("Under %s the shortest %s runs first, so the priorities are derived from that.",
				t.core.protocol, key))
		}
	}
	slices.Sort(ranking)
	ranking = slices.Compact(ranking)
	for t, length := range lengths {
		shorter, _ := slices.BinarySearch(ranking, length)
		priorities[t] = wholeText(int64(len(ranking) - shorter))
	}
	if len(priorities) > 0 {
		c.settings = append(c.settings, setting{key: topPriorityKey, value: string(task.Largest), line: c.headerLine})
	}
	return priorities, nil
}

// levels returns the criticalities, if they differ. In Cheddar the largest is the highest.
func (c *cheddar) levels() (map[*cheddarTask]string, error) {
	levels := map[*cheddarTask]string{}
	var numbers []int64
	for _, t := range c.tasks {
		number, err := cheddarNatural(t.line, "criticality", cmp.Or(t.fields["criticality"], "0"))
		if err != nil {
			return nil, err
		}
		levels[t] = wholeText(number)
		numbers = append(numbers, number)
	}
	slices.Sort(numbers)
	numbers = slices.Compact(numbers)
	if len(numbers) < twoLevels {
		return nil, nil
	}
	if len(numbers) > task.MaxLevels || isWaived(string(roleLevel), c.options) {
		c.refuse(unmodelled{
			waiver: string(roleLevel), line: c.headerLine,
			cause:  fmt.Sprintf("the tasks have %d criticalities", len(numbers)),
			remedy: fmt.Sprintf("merge them into %d, or to give all tasks one level,", task.MaxLevels),
		})
		return nil, nil
	}
	if len(c.options.HILevels) == 0 {
		names := make([]string, len(numbers))
		for i, number := range numbers {
			names[i] = wholeText(number)
		}
		c.settings = append(c.settings, setting{key: levelsKey, value: strings.Join(names, ","), line: c.headerLine})
	}
	return levels, nil
}
