package taskfile

import (
	"fmt"
)

func readXML(data []byte, options Options) (*table, error) {
	root, err := parseXML(data)
	if err != nil {
		return nil, err
	}
	switch root.name {
	case "simulation":
		return readSimSo(root, options)
	case "mcsystem":
		return readMCDAG(root)
	}
	return nil, errorAt(root.line,
		`the XML root %.40q is not SimSo's "simulation"; export the tasks as CSV`, root.name)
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
