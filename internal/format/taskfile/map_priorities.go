package taskfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"mcsched/task"
)

// osekPriority is the header that AUTOSAR gives priorities, of which the largest runs first.
const osekPriority = "OsTaskPriority"

func (m *mapping) setTopPriority(s setting) error {
	top := task.TopPriority(s.value)
	asked := m.options.TopPriority
	switch earlier := m.file.Set.TopPriority; {
	case top == "":
		return nil
	case !isTopPriority(top):
		return errorAt(s.line, "%s %.40q is unknown; use smallest or largest", s.key, s.value)
	case asked != "" && asked != top:
		return errorAt(s.line, "the file's top priority is the %s, but ReadOptions.TopPriority says %s; "+
			"leave that out, or correct the file", top, asked)
	case earlier != "" && earlier != top:
		return errorAt(s.line, "%s is both %s and %s; remove one", s.key, earlier, top)
	}
	m.file.Set.TopPriority = top
	return nil
}

func isTopPriority(top task.TopPriority) bool { return top == task.Smallest || top == task.Largest }

// adoptTopPriority applies Options.TopPriority, which the file may then not contradict.
func (m *mapping) adoptTopPriority() error {
	asked := m.options.TopPriority
	if asked != "" && !isTopPriority(asked) {
		return fmt.Errorf("ReadOptions.TopPriority %.40q is unknown; use smallest or largest", asked)
	}
	m.file.Set.TopPriority = asked
	return nil
}

// readPriorities gives the tasks their priorities. Only a question about them needs them, so those
// that cannot be read are left out with a note, unless an option shows that they are wanted.
func (m *mapping) readPriorities() error {
	candidates := m.priorityColumns()
	if len(candidates) == 0 {
		return nil
	}
	c := candidates[0]
	priorities, err := m.prioritiesIn(candidates)
	if err != nil && (m.options.TopPriority != "" || c.role == rolePriority) {
		return errorAt(asError(err).Line, "%s; give each task one whole number as its priority", asError(err).Cause)
	}
	if err != nil {
		if !c.general.isSymbol {
			m.note("The priorities are not used: %s.", asError(err).Cause)
		}
		return nil
	}

	for i, priority := range priorities {
		m.file.Set.Tasks[i].Priority = priority
	}
	m.columns[c.index].role = rolePriority
	m.priorities = priorities
	if c.general.isSymbol {
		m.note("Column %q is read as the priority.", c.header)
	}
	if sameHeader(c.header, osekPriority) && m.file.Set.TopPriority == "" {
		m.file.Set.TopPriority = task.Largest
	}
	return nil
}

// priorityColumns returns those that have the best claim to be the priorities.
func (m *mapping) priorityColumns() []column {
	if mapped := m.find(rolePriority); mapped.index != noColumn {
		return []column{mapped}
	}
	var words, symbols []column
	for _, c := range m.columns {
		switch {
		case c.general.role != rolePriority || c.general.isUnit || m.everyCell(c, lacksPriority):
		case c.header == string(rolePriority):
			return []column{c}
		case c.general.isSymbol:
			symbols = append(symbols, c)
		default:
			words = append(words, c)
		}
	}
	if len(words) > 0 {
		return words
	}
	return symbols
}

// lacksPriority is absent, but for -1, which is a priority like any other.
func lacksPriority(cell string) bool { return absent(cell) && !holdsDigit(cell) }

func (m *mapping) prioritiesIn(candidates []column) ([]task.Priority, error) {
	c := candidates[0]
	if len(candidates) > 1 {
		return nil, errorAt(m.headerLine, "both %q and %q give priorities", c.header, candidates[1].header)
	}
	priorities := make([]task.Priority, len(m.rows))
	for i, r := range m.rows {
		cell := r.cell(c.index)
		number, isWhole := parseWhole(cell)
		switch {
		case isWhole:
			priorities[i] = task.PriorityOf(number)
		case r.isInterrupt: // It runs above them all.
		case lacksPriority(cell) && !c.general.isSymbol: // Whatever judges the priorities says that it lacks one.
		case lacksPriority(cell):
			return nil, errorAt(r.line, "column %q is empty for %.60q", c.header, m.file.Set.TaskName(i))
		default:
			return nil, errorAt(r.line, "column %q holds %.40q, which is no whole number", c.header, cell)
		}
	}
	return priorities, nil
}

// maxExactFloat is the largest number up to which a float64 holds every whole one.
const maxExactFloat = 1 << 53

var plainSigns = strings.NewReplacer("−", "-", ",", ".")

// parseWhole reads "3", "3.0" and "3e0", but not "3.000", whose mark may group thousands.
func parseWhole(cell string) (number int, ok bool) {
	if number, err := strconv.Atoi(cell); err == nil {
		return number, true
	}
	text := plainSigns.Replace(width.Fold.String(cell))
	value, err := strconv.ParseFloat(text, 64)
	mayBeGrouped := groupedBy['.']().MatchString(strings.TrimLeft(text, "+-"))
	isWhole := value == math.Trunc(value) && math.Abs(value) <= min(maxExactFloat, math.MaxInt)
	return int(value), err == nil && isWhole && !mayBeGrouped
}
