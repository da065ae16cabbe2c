package taskfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

func readXML(data []byte, options Options) (*table, error) {
	root, err := parseXML(data)
	if err != nil {
		return nil, err
	}
	switch root.name {
	case "simulation":
		return readSimSo(root)
	case "mcsystem":
		return readMCDAG(root)
	}
	return nil, errorAt(root.line,
		`the XML root %.40q is not SimSo's "simulation"; export the tasks as CSV`, root.name)
}

// readSimSo reads a configuration of the simulator SimSo, whose times are in ms.
func readSimSo(root *element) (*table, error) {
	processors := root.all("processors", "processor")
	t := &table{
		headerLine:  root.line,
		description: "SimSo's XML, in ms",
		settings: []setting{
			{key: "unit", value: "ms", line: root.line},
			{key: "processors", value: strconv.Itoa(max(1, len(processors))), line: root.line},
		},
	}
	for _, e := range slices.Concat(root.all("sched"), processors) {
		if err := t.addSimSoSettings(e); err != nil {
			return nil, err
		}
	}
	for _, e := range root.all("tasks", "task") {
		if err := t.addSimSoTask(e); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// addSimSoSettings adds the attributes that can put a set outside the model: a
// processor's speed, and overheads.
func (t *table) addSimSoSettings(e *element) error {
	for _, a := range e.attributes {
		name := a.Name.Local
		if name != "speed" && classify(name).role != roleOutside {
			continue
		}
		if err := t.addSetting(setting{key: name, value: a.Value, line: e.line}); err != nil {
			return err
		}
	}
	return nil
}

func (t *table) addSimSoTask(e *element) error {
	r := row{line: e.line}
	for _, a := range e.attributes {
		if err := t.setCell(&r, a.Name.Local, a.Value); err != nil {
			return err
		}
	}

	kind := cmp.Or(e.attribute("task_type"), "Periodic")
	hasPeriod := kind == "Periodic" || kind == "Sporadic"
	if !hasPeriod || e.attribute("periodic") == "no" {
		// The mapping refuses this column, as outside the model.
		if err := t.setCell(&r, "aperiodic", kind); err != nil {
			return err
		}
	}
	return t.addRow(r)
}

// readMCDAG reads the graphs of MC-DAG. Their edges and cores become settings, which
// the mapping refuses unless they are waived.
func readMCDAG(root *element) (*table, error) {
	t := &table{
		header:      []string{"name", "criticality", "period", "wcet_lo", "wcet_hi"},
		headerLine:  root.line,
		description: "MC-DAG's XML",
	}
	edges := root.all("mcdag", "ports", "port")
	if len(edges) > 0 {
		count := fmt.Sprintf("%d edges", len(edges))
		t.settings = append(t.settings, setting{key: "precedence", value: count, line: edges[0].line})
	}
	for _, cores := range root.all("cores") {
		t.settings = append(t.settings, setting{key: "cores", value: cores.attribute("number"), line: cores.line})
	}
	for _, graph := range root.all("mcdag") {
		for _, actor := range graph.all("actor") {
			if err := t.addActor(graph, actor); err != nil {
				return nil, err
			}
		}
	}
	return t, nil
}

// addActor adds a task of MC-DAG. Its period is its graph's deadline, and a HI budget
// of 0 marks it as LO.
func (t *table) addActor(graph, actor *element) error {
	lo := actor.all("clo")
	hi := actor.all("chi")
	if len(lo) != 1 || len(hi) != 1 {
		return errorAt(actor.line, "missing budget: an actor needs one clo and one chi")
	}
	budgetLO := string(lo[0].text)
	budgetHI := string(hi[0].text)

	level := "HI"
	if budgetHI == "0" {
		level = "LO"
	}
	cells := []string{actor.attribute("name"), level, graph.attribute("deadline"), budgetLO, budgetHI}
	return t.addRow(row{line: actor.line, cells: cells})
}
