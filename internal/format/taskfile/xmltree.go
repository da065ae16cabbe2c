package taskfile

import (
	"bytes"
	"encoding/xml"
	"io"

	"mcsched/task"
)

// These bound the memory that a document takes. Both known formats are far shallower,
// and have a few elements for each task.
const (
	maxXMLDepth    = 32
	maxXMLElements = 10 * task.MaxTasks
)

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
func (e *element) all(path ...string) []*element {
	if len(path) == 0 {
		return []*element{e}
	}
	var found []*element
	for _, child := range e.children {
		if child.name == path[0] {
			found = append(found, child.all(path[1:]...)...)
		}
	}
	return found
}

// parseXML returns the root of a document. The data is UTF-8, whatever it declares.
func parseXML(data []byte) (*element, error) {
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }

	document := &element{}
	open := []*element{document} // outermost first
	elements := 0
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if err == io.EOF && len(document.children) == 1 {
			return document.children[0], nil
		}
		if err != nil {
			return nil, errorAt(line, "invalid XML: %v; correct it", err)
		}

		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			elements++
			if len(open) > maxXMLDepth || elements > maxXMLElements {
				return nil, errorAt(line,
					"the XML is nested too deeply, or has too many elements; remove what is not needed")
			}
			child := &element{name: token.Name.Local, line: line, attributes: token.Copy().Attr}
			parent.children = append(parent.children, child)
			open = append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			parent.text = append(parent.text, bytes.TrimSpace(token)...)
		}
	}
}
