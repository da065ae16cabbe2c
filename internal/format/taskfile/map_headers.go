package taskfile

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/width"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// column is a header, and what it means.
type column struct {
	index  int
	header string
	role   role
	unit   task.Unit // that the header names
	like   string    // the known header that a roleLooksNeeded one resembles
	// inHertz says that the header names a unit of frequency, which is 10^hertzPower Hz.
	inHertz    bool
	hertzPower int
}

// assignRoles classifies the headers, then applies Options.Ignore and Options.Columns.
func (m *mapping) assignRoles() error {
	m.columns = make([]column, len(m.header))
	for i, header := range m.header {
		m.columns[i] = classify(header)
		m.columns[i].index = i
		if m.waived(header) {
			m.columns[i].role = roleUnused
		}
	}

	chosen, err := m.chosenRoles()
	if err != nil {
		return err
	}
	for _, meaning := range chosen {
		for i := range m.columns {
			if replaces(meaning, m.columns[i].role) {
				m.columns[i].role = roleUnused
			}
		}
	}
	for index, meaning := range chosen {
		m.columns[index].role = meaning
	}
	return nil
}

// chosenRoles returns the roles that Options.Columns gives, by the index of the column.
func (m *mapping) chosenRoles() (map[int]role, error) {
	if len(m.options.Columns) == 0 {
		return nil, nil
	}
	chosen := map[int]role{}
	for _, key := range slices.Sorted(maps.Keys(m.options.Columns)) {
		if !role(key).isMappable() {
			return nil, fmt.Errorf("ReadOptions.Columns: %q is not a key; use one of %v", key, mappable)
		}
		header := m.options.Columns[key]
		index := slices.IndexFunc(m.header, func(other string) bool { return sameHeader(header, other) })
		if index < 0 {
			return nil, errorAt(m.headerLine, "ReadOptions.Columns: no column is headed %q; use one of %s",
				header, plaintext.Names(m.header))
		}
		if _, taken := chosen[index]; taken {
			return nil, fmt.Errorf("ReadOptions.Columns: %q is mapped twice; "+
				"for one budget at both levels use ReadOptions.Columns wcet=%[1]q", header)
		}
		chosen[index] = role(key)
		m.note("Column %q is read as %s, as asked.", m.header[index], key)
	}
	return chosen, nil
}

// replaces reports whether mapping a column to one role retires the columns of another.
func replaces(mapped, other role) bool {
	switch mapped {
	case rolePeriod, roleFrequency:
		return other.givesPeriod() || other == roleAmbiguous
	case roleBudget:
		return other == mapped || other == roleBudgetLO || other == roleBudgetHI || other == roleRange
	case roleBudgetLO, roleBudgetHI:
		return other == mapped || other == roleRange
	}
	return other == mapped
}

// standardColumns spares a batch the work of classifying them on every line.
var standardColumns = func() map[string]column {
	columns := map[string]column{}
	for _, meaning := range slices.Concat(mappable, []role{roleVersion}) {
		columns[string(meaning)] = column{header: string(meaning), role: meaning}
	}
	return columns
}()

// lastWord captures what may be a header's unit: in brackets, as in "T (ms)" or
// "T [in ms]", or else after a separator, as in "T_ms" or "T in ms".
var lastWord = regexp.MustCompile(`(?:\s*[(\[]\s*(?:in\s+)?(\pL+)\s*[)\]]|(?:\s+in)?[\s_/,-]+(\pL+))$`)

// hertzPowers gives each unit of frequency as a power of ten.
var hertzPowers = map[string]int{"hz": 0, "khz": 3}

// classify reads a header, ignoring case, spacing and punctuation.
func classify(header string) column {
	if c, ok := standardColumns[header]; ok {
		return c
	}
	text := strings.ToLower(strings.TrimSpace(width.Fold.String(header)))
	if strings.HasPrefix(text, replacedPrefix) {
		return column{header: header, role: roleUnused}
	}
	if meaning, ok := roleOfSpelling[squeeze(text)]; ok {
		return column{header: header, role: meaning}
	}

	c := column{header: header}
	text = c.takeUnit(text)
	if meaning, ok := roleOfSpelling[squeeze(text)]; ok {
		c.role = meaning
	} else {
		c.role, c.like = guess(text)
	}
	if c.inHertz && c.role == rolePeriod {
		c.role = roleFrequency
	}
	return c
}

// takeUnit records the unit in which a header ends, if any, and returns the rest.
func (c *column) takeUnit(text string) string {
	match := lastWord.FindStringSubmatch(text)
	if match == nil {
		return text
	}
	word := match[1] + match[2] // One of them is empty.
	rest := strings.TrimSuffix(text, match[0])

	if power, ok := hertzPowers[word]; ok {
		c.inHertz = true
		c.hertzPower = power
		return rest
	}
	unit, err := task.ParseUnit(word)
	if err != nil {
		return text
	}
	c.unit = unit
	return rest
}

// guess judges an unknown header (docs/input.md, "Nothing is dropped in silence").
// If it looks needed, like is the header that it resembles.
func guess(text string) (meaning role, like string) {
	key := squeeze(text)
	isPartOfKey := func(part string) bool { return strings.Contains(key, part) }
	if slices.ContainsFunc(outsideParts, isPartOfKey) {
		return roleOutside, ""
	}
	if known, ok := nearestSpelling(key); ok {
		return roleLooksNeeded, standardKey(known)
	}
	for _, part := range neededParts {
		if isPartOfKey(part) {
			return roleLooksNeeded, standardKey(part)
		}
	}

	// The last word may be a unit that is not known, as in "T (min)".
	stem := roleOfSpelling[squeeze(lastWord.ReplaceAllString(text, ""))]
	if stem.isTime() {
		return roleLooksNeeded, string(stem)
	}
	return roleUnknown, ""
}

// What counts as a slip of the pen. Short words are a letter or two from too many
// others, and a long one is far from every known header.
const (
	maxSlipEdits     = 2
	minSlipBytes     = 5
	maxSlipBytes     = 39
	minIntendedBytes = 4
)

// nearestSpelling returns the known header, among those that matter, for which key may be a slip.
func nearestSpelling(key string) (known string, ok bool) {
	if len(key) < minSlipBytes || len(key) > maxSlipBytes {
		return "", false
	}
	for edits := 1; edits <= maxSlipEdits; edits++ {
		for _, known := range sortedSpellings {
			if len(known) < minIntendedBytes || roleOfSpelling[known] == roleUnused {
				continue
			}
			if levenshtein.ComputeDistance(key, known) == edits {
				return known, true
			}
		}
	}
	return "", false
}

// standardKey returns the key that a known header stands for.
func standardKey(known string) string {
	if known == "virtual" {
		return string(roleVirtual)
	}
	meaning := roleOfSpelling[known]
	if meaning.isMappable() {
		return string(meaning)
	}
	return known
}

// sameHeader ignores case, spacing and punctuation, unless there is nothing else.
func sameHeader(a, b string) bool {
	if a == b {
		return true
	}
	squeezed := squeeze(a)
	return squeezed != "" && squeezed == squeeze(b)
}

// squeeze keeps letters and digits, in lower case.
func squeeze(text string) string {
	const dropped = -1
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return dropped
	}, width.Fold.String(text))
}
