// Package yamltree reads YAML into a tree whose scalars keep their text, so that
// 010 stays ten and 0.1 stays exact.
package yamltree

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/v1"
	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
)

// Limits, which also hold once aliases are expanded.
const (
	MaxBytes = 2 << 20
	maxDepth = 64
	maxNodes = 300_000
)

// Kind is the shape of a Node.
type Kind uint8

// The kinds. A null is a Scalar without text.
const (
	Scalar Kind = iota
	List
	Map
)

// Node is a value. In a Map, Items[i] belongs to Keys[i].
type Node struct {
	Kind  Kind
	Line  int
	Text  string
	Keys  []string
	Items []*Node
	size  int
}

// Error is a fault at a line.
type Error struct {
	Line  int
	Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

// Parse reads one document.
func Parse(data []byte) (*Node, error) {
	if err := checkSize(data); err != nil {
		return nil, err
	}
	file, err := parser.ParseBytes(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), 0)
	if fault := yaml.Error(nil); errors.As(err, &fault) {
		return nil, &Error{fault.GetToken().Position.Line, "invalid YAML: " + fault.GetMessage() + "; correct it"}
	} else if err != nil {
		return nil, &Error{1, "invalid YAML: " + err.Error()}
	}
	documents := slices.DeleteFunc(file.Docs, func(d *ast.DocumentNode) bool {
		return d.Body == nil || d.Body.Type() == ast.DirectiveType || d.Body.Type() == ast.CommentType
	})
	if len(documents) != 1 {
		return nil, &Error{1, fmt.Sprintf("%d YAML documents; give exactly one", len(documents))}
	}
	return builder{}.build(documents[0].Body, 0)
}

// checkSize refuses, before parsing, what would be slow to parse.
func checkSize(data []byte) error {
	if len(data) > MaxBytes {
		return &Error{1, "more than 2 MiB of YAML, which is the limit; use CSV or JSON"}
	}
	var number, brackets int
	for line := range bytes.Lines(data) {
		number++
		nested := len(line) - len(bytes.TrimLeft(line, " -?\t"))
		if bytes.HasPrefix(bytes.TrimSpace(line), []byte("#")) {
			continue
		}
		for _, c := range line {
			if c == '[' || c == '{' {
				brackets++
			} else if (c == ']' || c == '}') && brackets > 0 {
				brackets--
			}
			if brackets > maxDepth || nested > 4*maxDepth {
				return &Error{number, "nested too deeply; remove what is not needed"}
			}
		}
	}
	return nil
}

// builder holds the anchors.
type builder map[string]*Node

func (b builder) build(source ast.Node, depth int) (*Node, error) {
	node := &Node{Line: source.GetToken().Position.Line, size: 1}
	if depth > maxDepth {
		return nil, &Error{node.Line, "nested too deeply; remove what is not needed"}
	}
	var err error
	switch source := source.(type) {
	case *ast.AnchorNode:
		node, err = b.build(source.Value, depth+1)
		b[source.Name.GetToken().Value] = node
	case *ast.AliasNode:
		if anchored := b[source.Value.GetToken().Value]; anchored != nil {
			return anchored, nil
		}
		err = &Error{node.Line, "an alias without an anchor; define it first"}
	case *ast.TagNode:
		return b.build(source.Value, depth+1)
	case *ast.SequenceNode:
		node.Kind = List
		for k := 0; k < len(source.Values) && err == nil; k++ {
			var item *Node
			if item, err = b.build(source.Values[k], depth+1); err == nil {
				err = node.add(item)
			}
		}
	case *ast.MappingNode:
		err = b.members(node, source.Values, depth)
	case *ast.MappingValueNode:
		err = b.members(node, []*ast.MappingValueNode{source}, depth)
	case *ast.LiteralNode:
		node.Text = source.Value.Value
	case *ast.NullNode:
	default:
		node.Text = source.GetToken().Value
	}
	return node, err
}

func (n *Node) add(item *Node) error {
	if n.Items, n.size = append(n.Items, item), n.size+item.size+len(item.Text)/64; n.size > maxNodes {
		return &Error{n.Line, "too many values once aliases are expanded; remove what is not needed"}
	}
	return nil
}

// members reads a mapping. Its own keys win over merged ones.
func (b builder) members(node *Node, members []*ast.MappingValueNode, depth int) error {
	node.Kind = Map
	var merged []*Node
	seen := map[string]bool{}
	put := func(key string, value *Node) error {
		if seen[key] {
			return nil
		}
		seen[key], node.Keys = true, append(node.Keys, key)
		return node.add(value)
	}
	for _, member := range members {
		value, err := b.build(member.Value, depth+1)
		switch {
		case err != nil:
		case !member.Key.IsMergeKey():
			err = put(member.Key.GetToken().Value, value)
		case value.Kind == List:
			merged = append(merged, value.Items...)
		default:
			merged = append(merged, value)
		}
		if err != nil {
			return err
		}
	}
	for _, other := range merged {
		for k, key := range other.Keys {
			if err := put(key, other.Items[k]); err != nil {
				return err
			}
		}
	}
	return nil
}

// Flat returns a scalar's text, or else JSON in which every scalar is a string.
func (n *Node) Flat() string {
	if n.Kind == Scalar {
		return strings.TrimSpace(n.Text)
	}
	quote := func(text string) string {
		quoted, _ := json.Marshal(text) // A string cannot fail.
		return string(quoted)
	}
	parts := make([]string, len(n.Items))
	for k, item := range n.Items {
		if parts[k] = item.Flat(); item.Kind == Scalar {
			parts[k] = quote(parts[k])
		}
		if n.Kind == Map {
			parts[k] = quote(n.Keys[k]) + ":" + parts[k]
		}
	}
	if n.Kind == Map {
		return "{" + strings.Join(parts, ",") + "}"
	}
	return "[" + strings.Join(parts, ",") + "]"
}
