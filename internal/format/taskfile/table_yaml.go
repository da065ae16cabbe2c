package taskfile

import (
	"errors"

	"mcsched/internal/format/yamltree"
)

// findYAMLSets turns YAML into JSON with the same lines, so that both take the same
// shapes. Each document holds a set, or a list of them.
func findYAMLSets(data []byte, options Options) ([]jsonSet, error) {
	stream, err := yamltree.ParseAll(data)
	if fault, ok := errors.AsType[*yamltree.Error](err); ok {
		return nil, errorAt(fault.Line, "%s", fault.Cause)
	}
	if err != nil {
		return nil, err
	}
	if len(stream.Documents.Items) == 0 {
		return nil, errEmptyInput(1)
	}

	finder := setFinder{options: options, format: "YAML"}
	documents := jsonValue{data: stream.Documents.JSON(), line: 1}
	for document := range documents.members() {
		if err := finder.search(document, nil, 0); err != nil {
			return nil, err
		}
	}
	comments := make([]comment, len(stream.Comments))
	for i, c := range stream.Comments {
		comments[i] = newComment(c.Line, c.After, c.Text)
	}
	return finder.withComments(comments)
}

// yamlLine matches the start of a document, "tasks:", or a line that starts as "- key: " does.
var yamlLine = pattern(`(?mi)^(---\s*$|--- +[^- ]|"?tasks"?\s*:|\s*- +\{? *"?[\w()\[\] -]+"?:\s)`)

// yamlSniffBytes is how far yamlLine is sought: past a long opening comment, but
// not through the whole of a large table.
const yamlSniffBytes = 16 << 10

// yamlKey matches a key and its value, but no comment.
var yamlKey = pattern(`(?m)^[^#\n]*: `)

func looksLikeYAML(text []byte) bool {
	return yamlLine().Match(atMost(text, yamlSniffBytes)) && yamlKey().Match(text)
}
