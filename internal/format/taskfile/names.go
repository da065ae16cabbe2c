package taskfile

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"mcsched/task"
)

// A name that no cell could hold is written with escapes, as in a URL: "a%20" for "a ".
// The file then says so under escapedNamesKey, and all its names are read that way.

// needsEscapes reports whether reading would change a name: it trims cells, takes a
// carriage return for the end of a line, and seeks the end of a cell only so far.
func needsEscapes(name string) bool {
	isLost := func(r rune) bool { return r == utf8.RuneError || unicode.IsControl(r) && r != '\n' }
	return strings.TrimFunc(name, isInvisible) != name ||
		strings.ContainsFunc(name, isLost) ||
		strings.Count(name, "\n") > maxPlainLineBreaks
}

// maxPlainLineBreaks allows a name that is wrapped in its cell. With more, a line of it
// might pass for a part of the table.
const maxPlainLineBreaks = 1

func anyNeedsEscapes(set task.Set) bool {
	return needsEscapes(set.Name) ||
		slices.ContainsFunc(set.Tasks, func(t task.Task) bool { return needsEscapes(t.Name) })
}

func escapeName(name string) string {
	var out strings.Builder
	for name != "" {
		r, size := utf8.DecodeRuneInString(name)
		if r == '%' || r == utf8.RuneError || unicode.IsControl(r) || isInvisible(r) {
			for _, b := range []byte(name[:size]) {
				fmt.Fprintf(&out, "%%%02X", b)
			}
		} else {
			out.WriteRune(r)
		}
		name = name[size:]
	}
	return out.String()
}

// unescapeNames undoes escapeName, for the set and in each row.
func (m *mapping) unescapeNames(s setting) error {
	if s.value != "true" {
		return errorAt(s.line, "%s is %.40q; make it true, or remove it", s.key, s.value)
	}
	unescape := func(name *string, line int) error {
		plain, err := url.PathUnescape(*name)
		if err != nil {
			return errorAt(line, "the name %.60q has a faulty escape; with %s, write %% as %%25", *name, s.key)
		}
		*name = plain
		return nil
	}
	at := slices.Index(m.header, string(roleName))
	for _, r := range m.rows {
		if r.cell(at) == "" {
			continue
		}
		if err := unescape(&r.cells[at], r.line); err != nil {
			return err
		}
	}
	return unescape(&m.file.Set.Name, s.line)
}
