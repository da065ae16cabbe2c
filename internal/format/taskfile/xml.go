package taskfile

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"

	"mcsched/task"
)

const maxXMLDepth = 32

// element is a node of an XML document.
type element struct {
	name       string
	line       int
	attributes []xml.Attr
	children   []*element
	text       []byte
}

func (e *element) attribute(name string) string {
	for _, a := range e.attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// all returns the elements at the end of a path of names.
func (e *element) all(path ...string) (found []*element) {
	if len(path) == 0 {
		return []*element{e}
	}
	for _, child := range e.children {
		if child.name == path[0] {
			found = append(found, child.all(path[1:]...)...)
		}
	}
	return found
}

func parseXML(data []byte) (*element, error) {
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // It is UTF-8 by now.
	open := []*element{{}}
	for count := 0; ; {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if err == io.EOF && len(open[0].children) == 1 {
			return open[0].children[0], nil
		} else if err != nil {
			return nil, errorAt(line, "invalid XML: %v; correct it", err)
		}
		switch parent := open[len(open)-1]; token := token.(type) {
		case xml.StartElement:
			if count++; len(open) > maxXMLDepth || count > 10*task.MaxTasks {
				return nil, errorAt(line, "the XML is nested too deeply, or has too many elements; remove what is not needed")
			}
			child := &element{name: token.Name.Local, line: line, attributes: token.Copy().Attr}
			parent.children, open = append(parent.children, child), append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			parent.text = append(parent.text, bytes.TrimSpace(token)...)
		}
	}
}

func readXML(data []byte) (*table, error) {
	root, err := parseXML(data)
	switch {
	case err != nil:
		return nil, err
	case root.name == "simulation":
		return readSimSo(root)
	case root.name == "mcsystem":
		return readMCDAG(root)
	}
	return nil, errorAt(root.line, "the XML root %.40q is not SimSo's \"simulation\"; export the tasks as CSV", root.name)
}

// readSimSo reads a configuration of the simulator SimSo, whose times are in ms.
func readSimSo(root *element) (*table, error) {
	t := &table{headerLine: root.line, description: "SimSo's XML, in ms"}
	processors := root.all("processors", "processor")
	t.settings = []setting{{"unit", "ms", root.line}, {"processors", strconv.Itoa(max(1, len(processors))), root.line}}
	for _, e := range append(root.all("sched"), processors...) {
		for _, a := range e.attributes {
			if name := a.Name.Local; name == "speed" || classify(name).role == roleOutside {
				if err := t.addSetting(setting{name, a.Value, e.line}); err != nil {
					return nil, err
				}
			}
		}
	}
	for _, e := range root.all("tasks", "task") {
		r := row{line: e.line}
		for _, a := range e.attributes {
			if err := t.set(&r, a.Name.Local, a.Value); err != nil {
				return nil, err
			}
		}
		if kind := cmp.Or(e.attribute("task_type"), "Periodic"); kind != "Periodic" && kind != "Sporadic" || e.attribute("periodic") == "no" {
			if err := t.set(&r, "aperiodic", kind); err != nil {
				return nil, err
			}
		}
		if err := t.addRow(r); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// readMCDAG reads the graphs of MC-DAG. A graph's deadline is its actors' period,
// and a HI budget of 0 marks a LO actor.
func readMCDAG(root *element) (*table, error) {
	t := &table{headerLine: root.line, header: []string{"name", "criticality", "period", "wcet_lo", "wcet_hi"}, description: "MC-DAG's XML"}
	if edges := root.all("mcdag", "ports", "port"); len(edges) > 0 {
		t.settings = append(t.settings, setting{"precedence", fmt.Sprint(len(edges), " edges"), edges[0].line})
	}
	for _, cores := range root.all("cores") {
		t.settings = append(t.settings, setting{"cores", cores.attribute("number"), cores.line})
	}
	for _, graph := range root.all("mcdag") {
		for _, actor := range graph.all("actor") {
			lo, hi, level := actor.all("clo"), actor.all("chi"), "HI"
			if len(lo) != 1 || len(hi) != 1 {
				return nil, errorAt(actor.line, "missing budget: an actor needs one clo and one chi")
			}
			if string(hi[0].text) == "0" {
				level = "LO"
			}
			cells := []string{actor.attribute("name"), level, graph.attribute("deadline"), string(lo[0].text), string(hi[0].text)}
			if err := t.addRow(row{actor.line, cells}); err != nil {
				return nil, err
			}
		}
	}
	return t, nil
}

var errOldWorkbook = errors.New("this is an old or encrypted workbook; save it as xlsx or CSV, without a password")
