package taskfile

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/overhead"
	"mcsched/task"
)

// A tuned file records what it was proved with (docs/writing.md, "The record"): in JSON
// under recordKey, and in a table as KEY=VALUE words in a comment that starts with recordMark.
const (
	recordKey  = "proved_with"
	recordMark = "mcsched:"

	timeModelKey = "time_model"
	tickKey      = "tick"
	// ownSwitchKey is followed by the name of a processor, escaped as in a URL.
	ownSwitchKey = "context_switch@"
	continuous   = "continuous"
	discrete     = "discrete"

	// topPriorityKey and escapedNamesKey stand beside the tasks in JSON, and in the comment in a table.
	topPriorityKey  = "top_priority"
	escapedNamesKey = "escaped_names"
)

// besideKeys share the record's comment, and are no part of the record.
var besideKeys = append([]string{topPriorityKey, escapedNamesKey, levelsKey, sectionsAssumedKey}, coreKeys...)

// namedTime is a time of a record, and its key there.
type namedTime struct {
	key  string
	time *task.Time
}

func recordedTimes(c *task.Conditions) []namedTime {
	times := []namedTime{{tickKey, &c.Tick}}
	for _, field := range overhead.Fields(&c.Overheads) {
		times = append(times, namedTime{field.Key, field.Time})
	}
	return times
}

// recordOf returns the record's keys and values, or nil if there is nothing to record.
func recordOf(set task.Set) []setting {
	c := set.ProvedWith
	if !c.Discrete && !overhead.Any(c.Overheads) {
		return nil
	}
	record := []setting{{key: timeModelKey, value: discrete}}
	if !c.Discrete {
		record[0].value = continuous
		c.Tick = task.Time{}
	}
	for _, t := range recordedTimes(&c) {
		if t.time.Positive() {
			record = append(record, setting{key: t.key, value: t.time.String()})
		}
	}
	return append(record, ownSwitchesOf(set)...)
}

// takeRecord reads the record, wherever it stands, and returns the other keys beside the tasks.
func (m *mapping) takeRecord() (others []setting, err error) {
	fromComments := m.takeRecordComments()
	var record []setting
	for _, s := range fromComments {
		if slices.Contains(besideKeys, s.key) {
			others = append(others, s)
		} else {
			record = append(record, s)
		}
	}
	for _, s := range m.settings {
		if members, ok := recordMembers(s); ok {
			record = append(record, members...)
		} else {
			others = append(others, s)
		}
	}
	if len(record) == 0 {
		return others, m.requireNoRecord()
	}
	return others, readRecord(record, &m.file.Set)
}

// takeRecordComments returns the words of the comments that are records, and keeps
// the other comments to be written back.
func (m *mapping) takeRecordComments() []setting {
	var words []setting
	m.file.comments = nil
	for _, comment := range m.comments {
		if inComment, ok := recordInComment(comment); ok {
			words = append(words, inComment...)
		} else {
			m.file.comments = append(m.file.comments, comment)
		}
	}
	return words
}

// recordInComment is false of prose that happens to start with the mark.
func recordInComment(comment string) (words []setting, isRecord bool) {
	text, isMarked := strings.CutPrefix(comment, recordMark)
	if !isMarked {
		return nil, false
	}
	// A spreadsheet pads the comment with separators, and may quote it.
	endsWord := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;|"`, r) }
	for rest := strings.FieldsFunc(text, endsWord); len(rest) > 0; {
		key, value, hasValue := strings.Cut(rest[0], "=")
		rest = rest[1:]
		if (key == levelsKey || key == coreNamesKey) && hasValue {
			value, rest = takeNames(value, rest)
		}
		words = append(words, setting{key: key, value: value})
		isKnown := slices.Contains(besideKeys, key) || slices.Contains(recordKeys(), key) ||
			strings.HasPrefix(key, ownSwitchKey)
		isRecord = isRecord || hasValue && isKnown
	}
	return words, isRecord
}

// takeNames undoes namesWord, whose commas have ended words. It returns the names as JSON.
func takeNames(first string, words []string) (list string, rest []string) {
	names := []string{first}
	for len(words) > 0 && !strings.Contains(words[0], "=") {
		names, words = append(names, words[0]), words[1:]
	}
	for i, name := range names {
		if plain, err := url.PathUnescape(name); err == nil {
			names[i] = plain
		}
	}
	return namesInJSON(names), words
}

func recordKeys() []string {
	keys := []string{timeModelKey}
	for _, t := range recordedTimes(new(task.Conditions)) {
		keys = append(keys, t.key)
	}
	return keys
}

// recordMembers returns what a key beside the tasks adds to the record.
func recordMembers(s setting) (members []setting, isRecord bool) {
	if key, isNested := strings.CutPrefix(s.key, recordKey+"."); isNested {
		return []setting{{key: key, value: s.value, line: s.line}}, true
	}
	var fields map[string]json.RawMessage
	if s.key != recordKey || json.Unmarshal([]byte(s.value), &fields) != nil {
		return nil, false
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		members = append(members, setting{key: key, value: unquoted(fields[key]), line: s.line})
	}
	return members, true
}

func readRecord(record []setting, set *task.Set) error {
	into := &set.ProvedWith
	const place = "the record of what the set was proved with: "
	seen := map[string]bool{}
	for _, s := range record {
		if seen[s.key] {
			return errorAt(s.line, place+"%q is given twice; remove one", s.key)
		}
		seen[s.key] = true
		if err := readRecorded(s, set); err != nil {
			return errorAt(s.line, place+"%v", err)
		}
	}
	if into.Tick.Given() && (!into.Discrete || !into.Tick.Positive()) {
		return errorAt(record[0].line, place+"a tick must be positive, and goes with discrete time; "+
			"correct it or remove it")
	}
	return nil
}

func readRecorded(s setting, set *task.Set) error {
	if strings.HasPrefix(s.key, ownSwitchKey) {
		return readOwnSwitch(s, set)
	}
	into := &set.ProvedWith
	if s.key == timeModelKey {
		into.Discrete = s.value == discrete
		if s.value != discrete && s.value != continuous {
			return fmt.Errorf("time model %.40q is unknown; use continuous or discrete", s.value)
		}
		return nil
	}
	for _, t := range recordedTimes(into) {
		if t.key != s.key {
			continue
		}
		var err error
		if *t.time, err = task.ParseTime(s.value); err != nil {
			return fmt.Errorf("%s: %w", s.key, err)
		}
		return nil
	}
	return fmt.Errorf("%.40q is unknown; use one of %s, or a newer mcsched", s.key, strings.Join(recordKeys(), ", "))
}

// requireNoRecord refuses a file whose version shows that it has lost its record, as it
// does in a program that drops comments.
func (m *mapping) requireNoRecord() error {
	versions := slices.Clip(m.settings)
	if at := slices.Index(m.header, string(roleVersion)); at >= 0 {
		versions = append(versions, setting{key: m.header[at], value: m.rows[0].cell(at), line: m.rows[0].line})
	}
	for _, s := range versions {
		version, _ := strconv.Atoi(s.value) // checkVersion refuses any other.
		hasOverheads := slices.Contains(versionsWithRecord, version)
		if s.key == string(roleVersion) && hasOverheads && !m.waived(s.key) {
			return errorAt(s.line, "format_version %s goes with a record of overheads (%q, or a comment %q), "+
				"which is missing; restore it, remove format_version, or use a newer mcsched",
				s.value, recordKey, "# "+recordMark)
		}
	}
	return nil
}
