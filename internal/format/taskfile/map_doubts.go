package taskfile

import (
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
)

// doubt names something on the verdict's own line. Prose cannot be waived, so it is not refused.
func (m *mapping) doubt(format string, arguments ...any) {
	m.doubts = append(m.doubts, fmt.Sprintf(format, arguments...))
}

// doubtRemarks quotes the first remark that tells of a delay.
func (m *mapping) doubtRemarks(remarks []string) {
	table := m.anyRow()
	for _, remark := range remarks {
		if hasDelayPhrase(wordsOf(remark)) && hasDelayPhrase(wordsOf(table.unexplained(remark))) {
			m.doubt("remark: %.60s", strings.Join(strings.Fields(remark), " "))
			m.note("Warning: the verdict is for %s, and the file remarks: %.120q.", m.scope(), remark)
			if !slices.Contains(m.file.comments, remark) { // A tuned file must raise the same doubt.
				m.file.comments = append(slices.Clip(m.file.comments), remark)
			}
			return
		}
	}
}

// anyRow stands for the table, which a remark on handlers or locks may only describe.
func (m *mapping) anyRow() row {
	all := row{isInterrupt: slices.ContainsFunc(m.rows, func(r row) bool { return r.isInterrupt })}
	if slices.ContainsFunc(m.rows, row.hasLock) {
		all.holds = []hold{{kind: holdsLock}}
	}
	return all
}

// scope says what the verdict is about.
func (m *mapping) scope() string {
	if !slices.ContainsFunc(m.rows, row.delaysOthers) {
		return "independent, preemptive tasks"
	}
	return "the tasks as the table gives them"
}

// maxProseBytes is a page or two. A longer cell is not searched, since that is slow.
const maxProseBytes = 4 << 10

// proseOf returns a cell if it is short enough to be searched for units and delays.
func (m *mapping) proseOf(c column, cell string) string {
	if len(cell) <= maxProseBytes {
		return cell
	}
	if doubt := c.header + ": too long to read"; !slices.Contains(m.doubts, doubt) {
		m.doubt("%s", doubt)
	}
	return ""
}

// severalInName matches a name such as "motor (x4)", "4x motor" or "wheel[0..3]".
var severalInName = pattern(`[\s(][x×] ?([2-9]|[1-9]\d)\)?$|(^|\()([2-9]|[1-9]\d) ?[x×][\s)]|` +
	`\[\d+(\.\.|-|:)\d+\]`)

// doubtNames quotes the first name that seems to stand for several tasks.
func (m *mapping) doubtNames() {
	for _, t := range m.file.Set.Tasks {
		if strings.ContainsAny(t.Name, " ([") && severalInName().MatchString(t.Name) {
			m.doubt("count in the name: %.60s", t.Name)
			m.note("Warning: %.60q is counted once; if it stands for several tasks, give each a row.", t.Name)
			return
		}
	}
}

// listDoubts adds the doubts to what is named beside the verdict.
func (m *mapping) listDoubts() {
	m.doubtNames()
	m.file.Set.Unused = slices.Concat(m.file.Set.Unused, m.unjudged, m.doubts)
	if m.options.Strict && len(m.doubts) > 0 {
		m.object(errorAt(m.headerLine, "ReadOptions.Strict allows nothing unused, but the verdict takes no account "+
			"of %.300s; if that delays no job, remove or reword it", plaintext.Names(m.doubts)))
	}
}
