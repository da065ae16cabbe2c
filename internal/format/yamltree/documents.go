package yamltree

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// Stream is all that a file holds.
type Stream struct {
	// Documents is a List of those that are not empty.
	Documents *Node
	Comments  []Comment
}

// Comment is the text after a "#".
type Comment struct {
	Line int
	Text string
	// After is what stands before it on its line.
	After string
}

// Parse reads one document. Its errors are of type [*Error].
func Parse(data []byte) (*Node, error) {
	stream, err := ParseAll(data)
	if err != nil {
		return nil, err
	}
	documents := stream.Documents.Items
	if len(documents) != 1 {
		return nil, &Error{Line: 1, Cause: fmt.Sprintf("%d YAML documents; give exactly one", len(documents))}
	}
	return documents[0], nil
}

var (
	// marker starts or ends a document. It does so even within a text of several lines.
	marker    = regexp.MustCompile(`^(---|\.\.\.)(\s|$)`)
	directive = regexp.MustCompile(`^%(YAML|TAG)\s`)
)

// ParseAll reads every document. Its errors are of type [*Error].
func ParseAll(data []byte) (*Stream, error) {
	if len(data) > MaxBytes {
		return nil, &Error{Line: 1, Cause: "more than 2 MiB of YAML, which is the limit; use CSV or JSON"}
	}
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	if err := checkDepth(data); err != nil {
		return nil, err
	}

	// The parser gets one document at a time, since it drops all that follow an empty one.
	stream := &Stream{Documents: &Node{Kind: List, Line: 1}}
	lines := strings.Split(string(data), "\n")
	start := 0
	for i, line := range lines {
		switch {
		case directive.MatchString(line):
			lines[i] = ""
		case marker.MatchString(line):
			if err := stream.addDocument(lines[start:i], start); err != nil {
				return nil, err
			}
			lines[i] = "---" + line[len("---"):]
			start = i
		}
	}
	if err := stream.addDocument(lines[start:], start); err != nil {
		return nil, err
	}
	return stream, nil
}

func (s *Stream) addDocument(lines []string, linesAbove int) error {
	tokens := lexer.Tokenize(strings.Join(lines, "\n") + "\n")
	for _, t := range tokens {
		if t.Type == token.CommentType {
			line := lines[min(max(t.Position.Line, 1), len(lines))-1]
			s.Comments = append(s.Comments, Comment{
				Line:  linesAbove + t.Position.Line,
				Text:  strings.TrimSpace(t.Value),
				After: strings.TrimSuffix(line, "#"+t.Value),
			})
		}
	}

	const noComments = 0
	file, err := parser.Parse(tokens, noComments)
	if err != nil {
		return errInvalid(err, linesAbove)
	}
	for _, document := range file.Docs {
		if isEmpty(document) {
			continue
		}
		b := builder{anchors: map[string]*Node{}, linesAbove: linesAbove}
		root, err := b.build(document.Body, 0)
		if err != nil {
			return err
		}
		if err := s.Documents.add(root); err != nil {
			return err
		}
	}
	return nil
}

func isEmpty(d *ast.DocumentNode) bool {
	return d.Body == nil || d.Body.Type() == ast.CommentType || d.Body.Type() == ast.NullType
}
