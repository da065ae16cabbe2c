package taskfile

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/format/mast"
	"mcsched/task"
)

func (e Entry) isMAST() bool {
	return e.options.Format == "mast" || e.options.Format == "" && mast.Is(e.data)
}

// readMAST reads a model in MAST's text, whose times have no unit.
func readMAST(data []byte, options Options) (*table, error) {
	system, err := mast.Read(data)
	if fault, ok := errors.AsType[*mast.Error](err); ok {
		return nil, errorAt(fault.Line, "%s", fault.Cause)
	}
	if err != nil {
		return nil, err
	}
	t := newImporter(1, "MAST's text", options)
	t.notes, t.sectionsAssumed = system.Notes, system.SectionsAssumed
	t.leaveOut("MAST's model")
	if err := t.checkMASTMoves(system); err != nil {
		return nil, err
	}
	for _, o := range system.Objections {
		t.refuseOfMAST(o)
	}
	if system.Name != "" {
		t.settings = append(t.settings, setting{key: "name", value: system.Name, line: 1})
	}
	if slices.ContainsFunc(system.Tasks, func(k mast.Task) bool { return k.Priority > 0 }) {
		t.settings = append(t.settings, setting{key: topPriorityKey, value: string(task.Largest), line: 1})
	}
	if system.OwnDeadlines {
		t.unjudged = append(t.unjudged, "EDF_Policy's Deadline")
		t.notes = append(t.notes, "Some servers order their jobs by other deadlines than the required ones. That "+
			"order is not judged, and may miss deadlines where the algorithm that the verdict names does not.")
	}

	isElsewhere := func(k mast.Task) bool { return k.Processor != system.Tasks[0].Processor }
	namesProcessors := options.Processor != "" || slices.ContainsFunc(system.Tasks, isElsewhere) ||
		options.Placing && system.Processors > 1
	for _, k := range system.Tasks {
		if !namesProcessors {
			k.Processor = "" // The column would be listed as not used.
		}
		if err := t.addMASTTask(k); err != nil {
			return nil, err
		}
	}
	return &t.table, nil
}

// checkMASTMoves keeps a task from a core whose speed or overheads its times do not allow for.
func (im *importer) checkMASTMoves(system *mast.System) error {
	if unlike := system.UnlikeProcessors; unlike != nil {
		if err := im.keepOnUnlikeCores(unlike[0], unlike[1], "their speed or their overheads"); err != nil {
			return err
		}
	}
	areFree := system.Processors == 1 || im.options.Processor != "" || im.dropsProcessors()
	at := slices.IndexFunc(system.Tasks, func(k mast.Task) bool { return k.IsTimer && im.isPicked(k.Processor) })
	if !im.options.Placing || !areFree || at < 0 {
		return nil
	}
	return errorAt(system.Tasks[at].Line, "the system timer has an overhead on each core that has its tasks, "+
		"so they cannot be placed; leave out PlaceOptions.Cores, or remove that overhead and give it as "+
		"Options.Overheads.Release")
}

// refuseOfMAST also says what a waiver has the verdict judge.
func (im *importer) refuseOfMAST(o mast.Objection) {
	wasRefused := im.refused[o.Name]
	im.refuseOn(o.Processor, unmodelled{
		waiver: o.Name, line: o.Line, onlyDelays: o.OnlyDelays(),
		cause: o.Cause, remedy: "to judge " + o.Otherwise + ",",
	})
	if isWaived(o.Name, im.options) && im.refused[o.Name] && !wasRefused {
		im.notes = append(im.notes, fmt.Sprintf(
			"In the file, %s. As asked, the verdict judges %s, and any other such case alike.", o.Cause, o.Otherwise))
	}
}

// mastTimes writes times as cells, and keeps the first error.
type mastTimes struct{ err error }

func (w *mastTimes) cell(value *big.Rat, meaning role) string {
	if value == nil {
		return ""
	}
	time, err := timeOf(value, task.Tick, meaning.isRoundedUp())
	if w.err == nil {
		w.err = err
	}
	return time.String()
}

// delay is cell for a time that is left out if it is zero.
func (w *mastTimes) delay(value *big.Rat) string {
	if value == nil || value.Sign() == 0 {
		return ""
	}
	return w.cell(value, roleBudget)
}

// sections uses JSON, in which a resource may have any name.
func (w *mastTimes) sections(all []mast.Section) string {
	var list []map[string]string
	for _, s := range all {
		list = append(list, map[string]string{"resource": s.Resource, "length": w.cell(s.Length, roleBudget)})
	}
	if list == nil {
		return ""
	}
	text, err := json.Marshal(list)
	w.err = errors.Join(w.err, err)
	return string(text)
}

func (im *importer) addMASTTask(k mast.Task) error {
	var times mastTimes
	contextSwitch := times.delay(k.ContextSwitch)
	cells := []keyedCell{
		{key: "name", value: k.Name},
		{key: "processor", value: k.Processor},
		{key: "period", value: times.cell(k.Period, rolePeriod)},
		{key: "deadline", value: times.cell(k.Deadline, roleDeadline)},
		{key: "wcet", value: times.cell(k.Budget, roleBudget)},
		{key: "jitter", value: times.delay(k.Jitter)},
		{key: "phase", value: times.delay(k.Phase)},
		{key: "non_preemptive_time", value: times.delay(k.Stretch)}, // Under non_preemptive, 1 may mean yes.
		{key: "sections", value: times.sections(k.Sections)},
	}
	if k.NonPreemptive {
		cells = append(cells, keyedCell{key: "non_preemptive", value: "true"})
	}
	if k.Interrupt {
		cells = append(cells, keyedCell{key: "interrupt", value: "true"})
	}
	if k.Priority > 0 {
		cells = append(cells, keyedCell{key: "priority", value: strconv.Itoa(k.Priority)})
	}
	if times.err != nil {
		return errorAt(k.Line, "%.60q: %v", k.Name, times.err)
	}
	if err := im.addCells(k.Line, cells); err != nil {
		return err
	}
	im.rows[len(im.rows)-1].contextSwitch = contextSwitch
	return nil
}
