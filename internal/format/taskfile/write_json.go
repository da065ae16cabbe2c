package taskfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/format/plaintext"
)

// usualTaskBytes is room for a task's standard keys, so that a line is seldom allocated twice.
const usualTaskBytes = 128

// encodeJSON writes one line.
func (d *draft) encodeJSON() []byte {
	out := jsonWriter{nests: d.hadNestedKeys()}
	out.Grow(usualTaskBytes * (len(d.Set.Tasks) + 1))
	fmt.Fprintf(&out, `{"format_version":%d`, d.version)
	out.text("name", d.written(d.Set.Name))
	if d.escaped {
		out.literal(escapedNamesKey, "true")
	}
	out.object(recordKey, d.proved)
	out.literal(levelsKey, namesInJSON(d.levels))
	out.literals(d.direction)
	out.literals(d.beside)
	out.history(d.history)
	out.literals(d.coreFlags())
	out.texts(coreNamesKey, d.coreNames())

	out.WriteString(`,"tasks":[`)
	header := d.header()
	for i := range d.Set.Tasks {
		if i > 0 {
			out.WriteByte(',')
		}
		out.task(header, d.cells(i))
	}
	out.WriteString("]}\n")
	return out.Bytes()
}

// hadNestedKeys reports whether a dot in a header stands for nesting in the set's file.
func (f *File) hadNestedKeys() bool {
	return strings.HasPrefix(f.Description, "JSON") || strings.HasPrefix(f.Description, "YAML")
}

// jsonWriter adds members to an object that is open. It leaves out empty values.
type jsonWriter struct {
	bytes.Buffer
	nests bool // whether "a.b" is written as b within a
}

// text writes the value as a string.
func (w *jsonWriter) text(key, value string) {
	if value != "" {
		w.member(key, plaintext.JSON(value))
	}
}

func (w *jsonWriter) task(header, cells []string) {
	w.WriteByte('{')
	var extras []setting
	for k, cell := range cells {
		switch {
		case k < firstTimeKey:
			w.text(header[k], cell)
		case k < len(standardKeys):
			w.literal(header[k], cell)
		case cell != "":
			extras = append(extras, setting{key: header[k], value: cell})
		}
	}
	w.literals(extras)
	w.WriteByte('}')
}

// object writes nothing if there are no members.
func (w *jsonWriter) object(key string, members []setting) {
	if len(members) > 0 {
		w.member(key, "{")
		w.literals(members)
		w.WriteByte('}')
	}
}

// literals writes the members, each group of nested ones where its first stands.
func (w *jsonWriter) literals(members []setting) {
	var written []string
	for _, s := range members {
		outer, _, hasDot := strings.Cut(s.key, ".")
		isOuter := func(other setting) bool { return other.key == outer }
		isTaken := slices.Contains(ownKeys, outer) || slices.ContainsFunc(members, isOuter)
		switch {
		case !w.nests || !hasDot || isTaken:
			w.literal(s.key, s.value)
		case !slices.Contains(written, outer):
			written = append(written, outer)
			w.object(outer, within(outer, members))
		}
	}
}

// ownKeys may stand beside the members that are carried over, so none of those can nest in one.
var ownKeys = append([]string{"tasks", string(roleVersion), recordKey, escapedNamesKey, levelsKey}, standardKeys...)

// within returns the members that are nested in a key, without that key.
func within(outer string, members []setting) []setting {
	var inner []setting
	for _, s := range members {
		if key, isNested := strings.CutPrefix(s.key, outer+"."); isNested {
			inner = append(inner, setting{key: key, value: s.value})
		}
	}
	return inner
}

// literal writes a value that is JSON, such as a number or a list, as it is, and any
// other as a string.
func (w *jsonWriter) literal(key, value string) {
	if readsBackAsJSON(value) {
		w.member(key, value)
	} else {
		w.text(key, value)
	}
}

// readsBackAsJSON is false of what reading would change: a string loses its quotes, null
// is no value, and a list or an object loses its spaces.
func readsBackAsJSON(value string) bool {
	if value == "" || value == "null" || value[0] == '"' {
		return false
	}
	if isDigits(value) && value[0] != '0' {
		return true
	}
	compact := jsontext.Value(value)
	return compact.IsValid() && compact.Compact() == nil && string(compact) == value
}

func (w *jsonWriter) member(key, encoded string) {
	isFirst := w.Bytes()[w.Len()-1] == '{'
	if !isFirst {
		w.WriteByte(',')
	}
	if isLowerASCII(key) { // It needs no escapes, and so no copy.
		w.WriteByte('"')
		w.WriteString(key)
		w.WriteByte('"')
	} else {
		w.WriteString(plaintext.JSON(key))
	}
	w.WriteByte(':')
	w.WriteString(encoded)
}

func indented(compact []byte) []byte {
	var out bytes.Buffer
	if err := json.Indent(&out, compact, "", "  "); err != nil {
		return compact
	}
	return out.Bytes()
}
