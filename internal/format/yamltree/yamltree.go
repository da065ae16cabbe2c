// Package yamltree reads YAML into a tree whose scalars keep their text, so that
// 010 stays ten and 0.1 stays exact.
package yamltree

import (
	"fmt"
	"strings"

	"mcsched/internal/format/plaintext"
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
	size  int // in nodes, once aliases are expanded
}

// Error is a fault at a line.
type Error struct {
	Line  int
	Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

// Flat returns a scalar's text, or else JSON in which every scalar is a string.
func (n *Node) Flat() string {
	if n.Kind == Scalar {
		return strings.TrimSpace(n.Text)
	}
	parts := make([]string, len(n.Items))
	for i, item := range n.Items {
		parts[i] = item.Flat()
		if item.Kind == Scalar {
			parts[i] = plaintext.JSON(parts[i])
		}
		if n.Kind == Map {
			parts[i] = plaintext.JSON(n.Keys[i]) + ":" + parts[i]
		}
	}
	if n.Kind == Map {
		return "{" + strings.Join(parts, ",") + "}"
	}
	return "[" + strings.Join(parts, ",") + "]"
}
