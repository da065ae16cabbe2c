package yamltree

import (
	"bytes"
	"errors"
	"strings"
	"unicode"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
)

// MaxBytes bounds a document, and so the time and memory that parsing takes.
const MaxBytes = 2 << 20

const (
	// maxDepth bounds the nesting, and so the recursion.
	maxDepth = 64
	// maxIndent is maxDepth at four spaces a step.
	maxIndent = 4 * maxDepth
	// maxNodes counts an alias as all that it stands for, since a few lines of them can
	// stand for billions. It leaves 30 values for each task of the largest set.
	maxNodes = 300_000
	// bytesPerNode makes a long text count as several nodes.
	bytesPerNode = 64
)

func errInvalid(err error, linesAbove int) error {
	if fault, ok := errors.AsType[yaml.Error](err); ok {
		line := linesAbove + fault.GetToken().Position.Line
		return &Error{Line: line, Cause: "invalid YAML: " + fault.GetMessage() + "; correct it"}
	}
	return &Error{Line: linesAbove + 1, Cause: "invalid YAML: " + err.Error()}
}

func errTooDeep(line int) error {
	return &Error{Line: line, Cause: "nested too deeply; remove what is not needed"}
}

// checkDepth refuses, before parsing, what would be slow to parse.
func checkDepth(data []byte) error {
	lineNumber := 0
	openBrackets := 0
	for line := range bytes.Lines(data) {
		lineNumber++
		if bytes.HasPrefix(bytes.TrimSpace(line), []byte("#")) {
			continue
		}
		indent := len(line) - len(bytes.TrimLeft(line, " -?\t")) // "- " and "? " nest too.
		if indent > maxIndent {
			return errTooDeep(lineNumber)
		}
		for _, c := range line {
			switch c {
			case '[', '{':
				openBrackets++
			case ']', '}':
				openBrackets = max(0, openBrackets-1)
			}
			if openBrackets > maxDepth {
				return errTooDeep(lineNumber)
			}
		}
	}
	return nil
}

// builder turns the parser's tree into Nodes. An alias shares its anchor's Node.
type builder struct {
	anchors    map[string]*Node
	linesAbove int // the document
}

func (b builder) build(source ast.Node, depth int) (*Node, error) {
	line := b.linesAbove + source.GetToken().Position.Line
	if depth > maxDepth {
		return nil, errTooDeep(line)
	}
	switch source := source.(type) {
	case *ast.AnchorNode:
		node, err := b.build(source.Value, depth+1)
		b.anchors[source.Name.GetToken().Value] = node
		return node, err
	case *ast.AliasNode:
		if node, ok := b.anchors[source.Value.GetToken().Value]; ok {
			return node, nil
		}
		return nil, &Error{Line: line, Cause: "an alias without an anchor; define it first"}
	case *ast.TagNode:
		return b.buildTagged(source, depth)
	case *ast.MappingKeyNode: // after "?"
		return b.build(source.Value, depth+1)
	case *ast.SequenceNode:
		return b.buildList(line, source.Values, depth)
	case *ast.MappingNode:
		return b.buildMap(line, source.Values, depth)
	case *ast.MappingValueNode:
		return b.buildMap(line, []*ast.MappingValueNode{source}, depth)
	case *ast.LiteralNode:
		return scalar(line, source.Value.Value), nil
	case *ast.NullNode:
		return scalar(line, ""), nil
	}
	return scalar(line, source.GetToken().Value), nil
}

func scalar(line int, text string) *Node { return &Node{Kind: Scalar, Line: line, Text: text, size: 1} }

// buildTagged keeps a number's own tag, since it may be a unit: "!us 5" is "5 us".
func (b builder) buildTagged(source *ast.TagNode, depth int) (*Node, error) {
	node, err := b.build(source.Value, depth+1)
	if err != nil {
		return nil, err
	}
	tag := strings.TrimPrefix(source.Start.Value, "!")
	isStandard := tag == "" || tag[0] == '!' || tag[0] == '<'
	isNumber := node.Text != "" && (unicode.IsDigit(rune(node.Text[0])) || node.Text[0] == '.')
	if isStandard || !isNumber {
		return node, nil
	}
	return scalar(node.Line, node.Text+" "+tag), nil
}

func (b builder) buildList(line int, values []ast.Node, depth int) (*Node, error) {
	list := &Node{Kind: List, Line: line, size: 1}
	for _, value := range values {
		item, err := b.build(value, depth+1)
		if err != nil {
			return nil, err
		}
		if err := list.add(item); err != nil {
			return nil, err
		}
	}
	return list, nil
}

// buildMap lets a map's own keys win over those merged with "<<", and earlier merged
// ones over later.
func (b builder) buildMap(line int, members []*ast.MappingValueNode, depth int) (*Node, error) {
	node := &Node{Kind: Map, Line: line, size: 1}
	seen := map[string]bool{}
	addIfNew := func(key string, value *Node) error {
		if seen[key] {
			return nil
		}
		seen[key] = true
		node.Keys = append(node.Keys, key)
		node.size += len(key) / bytesPerNode
		return node.add(value)
	}

	var merged []*Node
	for _, member := range members {
		key, err := b.build(member.Key, depth+1)
		if err != nil {
			return nil, err
		}
		value, err := b.build(member.Value, depth+1)
		if err != nil {
			return nil, err
		}
		switch {
		case key.Kind != Scalar || seen[key.Text]:
			keyLine := b.linesAbove + member.Key.GetToken().Position.Line
			return nil, &Error{Line: keyLine, Cause: "invalid YAML: a key is repeated, or is no text; correct it"}
		case key.Text != "<<":
			if err := addIfNew(key.Text, value); err != nil {
				return nil, err
			}
		case value.Kind == List:
			merged = append(merged, value.Items...)
		default:
			merged = append(merged, value)
		}
	}

	for _, other := range merged {
		if other.Kind != Map {
			return nil, &Error{Line: line, Cause: `"<<" can merge only keys; give it an alias such as *defaults`}
		}
		for i, key := range other.Keys {
			if err := addIfNew(key, other.Items[i]); err != nil {
				return nil, err
			}
		}
	}
	return node, nil
}

func (n *Node) add(item *Node) error {
	n.Items = append(n.Items, item)
	n.size += item.size + len(item.Text)/bytesPerNode
	if n.size > maxNodes {
		return &Error{Line: n.Line, Cause: "too many values once aliases are expanded; remove what is not needed"}
	}
	return nil
}
