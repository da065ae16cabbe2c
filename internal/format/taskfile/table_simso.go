package taskfile

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"mcsched/task"
)

// simso reads a configuration of the simulator SimSo, whose times are in ms.
type simso struct {
	importer
}

func readSimSo(root *element, options Options) (*table, error) {
	processors := root.All("processors", "processor")
	s := &simso{newImporter(root.Line, "SimSo's XML, in ms", options)}
	s.settings = []setting{{key: "unit", value: "ms", line: root.Line}}
	if err := s.checkProcessors(processors); err != nil {
		return nil, err
	}
	s.checkExecutionModel(root)
	for _, e := range slices.Concat(root.All("sched"), processors) {
		if err := s.addSettings(e); err != nil {
			return nil, err
		}
	}
	for _, e := range root.All("sched") {
		if err := s.checkScheduler(e); err != nil {
			return nil, err
		}
	}

	tasks := root.All("tasks", "task")
	for _, e := range tasks {
		if err := s.addTask(e); err != nil {
			return nil, err
		}
	}
	if err := s.useListedDates(tasks); err != nil {
		return nil, joinObjections(append(objectionsOf(s.gaps), err))
	}
	return &s.table, nil
}

// checkProcessors refuses several, unless the tasks are to be placed. The file gives no task a processor.
func (s *simso) checkProcessors(processors []*element) error {
	count := len(processors)
	switch {
	case count <= 1:
	case s.isPlacing():
		first := processors[0]
		var names []string
		for _, p := range processors {
			names = append(names, p.Attribute("name"))
			if tidySpeed(p.Attribute("speed")) != tidySpeed(first.Attribute("speed")) {
				return s.keepOnUnlikeCores(first.Attribute("name"), p.Attribute("name"), "their speed")
			}
		}
		s.notePlacement(names)
	default:
		s.refuse(unmodelled{
			waiver: "processors", line: processors[1].Line,
			cause:  fmt.Sprintf("the scheduler chooses among %d processors for each task", count),
			remedy: fmt.Sprintf("let PlaceOptions.Cores %d place the tasks, or to put them all on one,", count),
		})
	}
	return nil
}

// defaultPenalty is SimSo's, in cycles.
const defaultPenalty = "100000"

// checkExecutionModel refuses a model in which a job can run for longer than its WCET.
func (s *simso) checkExecutionModel(root *element) {
	model := root.Attribute("etm")
	if useWCET := cmp.Or(root.Attribute("use_wcet"), "yes"); model == "" && useWCET != "yes" && useWCET != "true" {
		model = "cache"
	}
	switch model {
	case "", "wcet":
	case "acet":
		s.notes = append(s.notes, "SimSo draws each job's time around the ACET; the verdict is for the WCET.")
	case "fixedpenalty":
		if penalty := cmp.Or(root.Attribute("penalty_preemption"), defaultPenalty); !isZero(penalty) {
			s.refuse(unmodelled{ // A job preempts at most one other, when it is released.
				waiver: "penalty_preemption", line: root.Line, onlyDelays: true,
				cause:  fmt.Sprintf("penalty_preemption=%.40q charges cycles for each preemption", penalty),
				remedy: "divide it by cycles_per_ms, add that to every WCET, and then",
			})
		}
	default:
		s.refuse(unmodelled{
			waiver: "etm", line: root.Line,
			cause:  fmt.Sprintf("etm=%.40q does not hold a job to its WCET", model),
			remedy: "make each WCET cover the longest that a job can run, and then",
		})
	}
}

// addSettings adds the attributes that put a set outside the model: a processor's speed, and overheads.
func (s *simso) addSettings(e *element) error {
	for _, a := range e.Attributes {
		name := a.Name.Local
		meaning := classify(name).role
		if name != "speed" && meaning != roleOutside || withinModel(meaning, a.Value) {
			continue
		}
		if err := s.addSetting(setting{key: name, value: a.Value, line: e.Line}); err != nil {
			return err
		}
	}
	return nil
}

var (
	// plainEDF matches SimSo's schedulers that are preemptive EDF on one processor.
	plainEDF = pattern(`(?i)^(P_|G_)?EDF(_mono|2|_WF)?$`)
	// nonPreemptiveName matches the name of a scheduler that lets a job run to its end.
	nonPreemptiveName = pattern(`(?i)(^|_)np|np($|_)|non?_?pre|coop|fifo|fcfs`)
)

// simsoFixedPriorities is SimSo's own scheduler that runs the job with the largest priority.
const simsoFixedPriorities = "simso.schedulers.FP"

// checkScheduler says that no verdict is about the file's scheduler, unless that is EDF or fixed priorities.
func (s *simso) checkScheduler(e *element) error {
	const key = "scheduler"
	class := cmp.Or(e.Attribute("class"), e.Attribute("className"))
	name := strings.TrimSuffix(path.Base(strings.ReplaceAll(class, `\`, "/")), ".py")
	name = name[strings.LastIndex(name, ".")+1:]
	switch {
	case class == "" || plainEDF().MatchString(name):
		return nil
	case nonPreemptiveName().MatchString(name) || isWaived(key, s.options):
		s.refuse(unmodelled{
			waiver: key, line: e.Line, onlyDelays: true,
			cause:  fmt.Sprintf("scheduler=%.40q does not preempt", name),
			remedy: "to judge the tasks with preemption,",
		})
		return nil
	case class == simsoFixedPriorities:
		return s.addSetting(setting{key: topPriorityKey, value: string(task.Largest), line: e.Line})
	}
	s.unjudged = append(s.unjudged, key)
	s.notes = append(s.notes, fmt.Sprintf("The file's scheduler, %.40q, is not judged, and may miss deadlines "+
		"where the algorithm that the verdict names does not.", name))
	return s.addSetting(setting{key: key, value: name, line: e.Line})
}

// idleAttributes bear on no verdict. Some serve only the models of execution time that are
// refused, and abort_on_miss acts only once a deadline is missed.
var idleAttributes = setOf("abort_on_miss ACET et_stddev base_cpi instructions mix stack")

func (s *simso) addTask(e *element) error {
	kind := cmp.Or(e.Attribute("task_type"), "Periodic")
	r := row{line: e.Line}
	for _, a := range e.Attributes {
		name, value := a.Name.Local, a.Value
		isIdle := idleAttributes[name] && roleAsHeader(name, s.options) != rolePeriod
		if isIdle || name == datesKey && !isWaived(name, s.options) {
			continue
		}
		if name == "activationDate" && kind != "Periodic" {
			value = "0" // SimSo ignores it.
		}
		if err := s.setCell(&r, name, value); err != nil {
			return err
		}
	}

	hasPeriod := kind == "Periodic" || kind == "Sporadic"
	if !hasPeriod || e.Attribute("periodic") == "no" {
		// The mapping refuses this column, as outside the model.
		if err := s.setCell(&r, "aperiodic", kind); err != nil {
			return err
		}
	}
	return s.addRow(r)
}
