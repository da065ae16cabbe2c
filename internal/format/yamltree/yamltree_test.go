package yamltree

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for input, want := range map[string]string{
		"[010, 0.10, 1e3, 0x1F, yes]":                 `["010","0.10","1e3","0x1F","yes"]`,
		"b: 1\r\na: [2, {c: 3}]\r\n":                  `{"b":"1","a":["2",{"c":"3"}]}`,
		"a:\nb: null\nc: ~":                           `{"a":"","b":"","c":""}`,
		"a: !!float 5\nb: 'x \"y\"'":                  `{"a":"5","b":"x \"y\""}`,
		"a: |\n  one\n  two\n":                        `{"a":"one\ntwo"}`,
		"# a comment\n---\nplain":                     `plain`,
		"a: &x [1]\nb: *x":                            `{"a":["1"],"b":["1"]}`,
		"<<: {a: merged, b: merged}\na: own":          `{"a":"own","b":"merged"}`,
		"<<: [{a: first}, {a: second, b: second}]":    `{"a":"first","b":"second"}`,
		"# " + strings.Repeat("[", 100) + "\na: open": `{"a":"open"}`,
	} {
		root, err := Parse([]byte(input))
		if err != nil {
			t.Errorf("%q: %v", input, err)
		} else if root.Flat() != want {
			t.Errorf("%q: got %s, want %s", input, root.Flat(), want)
		}
	}
}

func TestNodesKnowTheirKindAndLine(t *testing.T) {
	root, err := Parse([]byte("name: a\n\ntasks:\n  - x\n  - y\n"))
	if err != nil {
		t.Fatal(err)
	}
	if root.Kind != Map || !slices.Equal(root.Keys, []string{"name", "tasks"}) {
		t.Fatalf("the root is %+v", root)
	}
	list := root.Items[1]
	if list.Kind != List || len(list.Items) != 2 {
		t.Fatalf("the list is %+v", list)
	}
	last := list.Items[1]
	if last.Kind != Scalar || last.Text != "y" || last.Line != 5 {
		t.Errorf("the last item is %+v", last)
	}
}

// doublingAliases returns lines of which each stands for twice the one before.
func doublingAliases(lines int) string {
	text := "a1: &a1 [x, x]\n"
	for line := 2; line <= lines; line++ {
		text += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", line, line-1)
	}
	return text
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		input string
		line  int
		cause string
	}{
		{"", 1, "0 YAML documents"},
		{"a: 1\n---\nb: 2", 1, "2 YAML documents"},
		{"a: 1\nb: [2", 2, "invalid YAML"},
		{"a: 1\na: 2", 2, "invalid YAML"},
		{"a: 1\nb: *c", 2, "an alias without an anchor"},
		{"a: 1\nb: " + strings.Repeat("[", maxDepth+1), 2, "nested too deeply"},
		{strings.Repeat("- ", maxDepth+1) + "x", 1, "nested too deeply"},
		{"a:\n" + strings.Repeat(" ", maxIndent+1) + "b: 1", 2, "nested too deeply"},
		{doublingAliases(30), 1, "too many values"},
		{strings.Repeat("x", MaxBytes+1), 1, "more than 2 MiB"},
	} {
		_, err := Parse([]byte(c.input))
		fault, ok := errors.AsType[*Error](err)
		if !ok || fault.Line != c.line || !strings.Contains(fault.Cause, c.cause) {
			t.Errorf("%.40q: got %v, want line %d: %s", c.input, err, c.line, c.cause)
		}
	}
}
