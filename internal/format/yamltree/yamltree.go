// Package yamltree reads YAML into a tree whose scalars keep their text, so that
// 010 stays ten and 0.1 stays exact.
package yamltree

import (
	"bytes"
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

// JSON returns the same values as Flat, each on the line that it has in the YAML. An
// alias stands on the line of the value before it.
func (n *Node) JSON() []byte {
	w := jsonWriter{line: 1}
	w.write(n)
	return w.Bytes()
}

type jsonWriter struct {
	bytes.Buffer
	line int
}

func (w *jsonWriter) moveTo(line int) {
	for w.line < line {
		w.WriteByte('\n')
		w.line++
	}
}

func (w *jsonWriter) write(n *Node) {
	w.moveTo(n.Line)
	if n.Kind == Scalar {
		w.WriteString(plaintext.JSON(n.Flat()))
		return
	}
	opening, closing := "[", "]"
	if n.Kind == Map {
		opening, closing = "{", "}"
	}
	w.WriteString(opening)
	for i, item := range n.Items {
		if i > 0 {
			w.WriteByte(',')
		}
		if n.Kind == Map {
			w.WriteString(plaintext.JSON(n.Keys[i]) + ":")
		}
		w.write(item)
	}
	w.WriteString(closing)
}
