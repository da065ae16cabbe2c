package taskfile

import (
	"fmt"
)

func readXML(data []byte, options Options) (*table, error) {
	root, err := parseXML(data)
	if err != nil {
		return nil, err
	}
	switch root.Name {
	case "simulation":
		return readSimSo(root, options)
	case "mcsystem":
		return readMCDAG(root)
	case "cheddar", "Cheddar", "CHEDDAR":
		return readCheddar(root, options)
	case "Amalthea", "AMALTHEA":
		return readAmalthea(root, options)
	case "SWModel", "HWModel", "OSModel", "StimuliModel", "MappingModel", "ConstraintsModel":
		return nil, errorAt(root.Line, "%s is only a part of a model of Amalthea; merge all into one file", root.Name)
	}
	return nil, errorAt(root.Line,
		`the XML root %.40q is of no format that mcsched reads; export the tasks as CSV`, root.Name)
}

// readMCDAG reads the graphs of MC-DAG. Their edges and cores become settings, which
// the mapping refuses unless they are waived.
func readMCDAG(root *element) (*table, error) {
	t := &table{
		header:      []string{"name", "criticality", "period", "wcet_lo", "wcet_hi"},
		headerLine:  root.Line,
		description: "MC-DAG's XML",
	}
	edges := root.All("mcdag", "ports", "port")
	if len(edges) > 0 {
		count := fmt.Sprintf("%d edges", len(edges))
		t.settings = append(t.settings, setting{key: "precedence", value: count, line: edges[0].Line})
	}
	for _, cores := range root.All("cores") {
		t.settings = append(t.settings, setting{key: "cores", value: cores.Attribute("number"), line: cores.Line})
	}
	for _, graph := range root.All("mcdag") {
		for _, actor := range graph.All("actor") {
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
	lo := actor.All("clo")
	hi := actor.All("chi")
	if len(lo) != 1 || len(hi) != 1 {
		return errorAt(actor.Line, "missing budget: an actor needs one clo and one chi")
	}
	budgetLO := string(lo[0].Text)
	budgetHI := string(hi[0].Text)

	level := "HI"
	if budgetHI == "0" {
		level = "LO"
	}
	cells := []string{actor.Attribute("name"), level, graph.Attribute("deadline"), budgetLO, budgetHI}
	return t.addRow(row{line: actor.Line, cells: cells})
}
