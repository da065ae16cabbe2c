package taskfile

import (
	"fmt"
	"slices"
	"strings"

	"mcsched/task"
)

// mapping turns one table into a task set.
type mapping struct {
	*table
	options Options
	columns []column   // one for each header
	file    File       // the result
	side    *sideTable // or nil

	unit            task.Unit       // the set's own
	units           units           // what stage 11 needs to read a number
	levelsElsewhere []string        // the levels of all processors' rows, if one is picked
	rowsElsewhere   []row           // those of the other processors
	namedLevels     []string        // by the set or by Options.Levels, lowest first
	priorities      []task.Priority // as read
	offsetsRead     bool
	decimalComma    bool
	// isPart says that it reads one processor's rows again, after the whole has been read.
	isPart bool
	// levelNotes is where the notes on levels and budgets stand among the set's.
	levelNotes struct{ from, to int }
	// coreCounts are the keys beside the tasks that say how many cores there are.
	coreCounts []setting
	// hasFreeTasks says that the file has freeTasksKey.
	hasFreeTasks bool
	// coreWaivers are the notes on unlikeKey and freeTasksKey, if they are waived.
	coreWaivers []string
	// sharedResources are those that processors share, and that are waived.
	sharedResources []string
	// doubts name what could matter, and is neither a column nor a key.
	doubts []string
	// objections are refusals that need not stop the reading.
	objections []error
	// delays counts those that are among the gaps too.
	delays int
}

// toFile is the one mapping from a table to a task set.
func (t *table) toFile(options Options) (*File, error) {
	if len(t.rows) == 0 {
		return nil, t.errNoRows()
	}
	m := t.newMapping(options)
	if err := m.runStages(); err != nil {
		m.object(err)
	}
	if len(m.objections)+len(m.gaps) > 0 {
		return nil, m.refusal()
	}
	return &m.file, nil
}

func (t *table) newMapping(options Options) *mapping {
	set := task.Set{
		Notes: t.notes, SectionsAssumed: t.sectionsAssumed, CoreNames: t.coreNames, UnlikeProcessors: t.hasUnlikeCores,
	}
	return &mapping{
		table:   t,
		options: options,
		file: File{
			Set:         set,
			Description: t.description,
			name:        options.Name,
			comments:    t.comments,
		},
	}
}

// runStages runs the stages that the package comment lists, until one fails.
func (m *mapping) runStages() error {
	if err := m.applySettings(); err != nil {
		return err
	}
	if err := m.readSideTable(); err != nil {
		return err
	}
	if err := m.assignRoles(); err != nil {
		return err
	}
	if err := m.mergeSideTable(); err != nil {
		return err
	}
	if err := m.settleRoles(); err != nil {
		return err
	}
	if err := m.obeyCoreKeys(); err != nil {
		return err
	}
	parts := m.splitByProcessor()
	if err := m.readRows(); err != nil {
		return err
	}
	if err := m.agreeWith(parts); err != nil {
		return err
	}
	if err := m.adoptContextSwitches(); err != nil {
		return err
	}
	m.separateResources()
	m.noteWordsAmongNumbers()
	m.listUnused()
	m.repeatHistory()
	m.listDoubts()

	m.file.rows = m.rows
	if len(m.gaps) > 0 {
		m.dropLocks()
	}
	if err := m.file.Set.Validate(); err != nil {
		return m.file.Place(err)
	}
	if err := m.keepAsAsked(); err != nil {
		return err
	}
	m.noteSmallerHIBudgets()
	return nil
}

// readRows runs the stages in which the rows decide what they mean together, 8 to 14.
func (m *mapping) readRows() error {
	if err := m.keepInScope(); err != nil {
		return err
	}
	if err := m.settleNumbers(); err != nil {
		return err
	}
	if err := m.readTasks(); err != nil {
		return err
	}
	m.levelNotes.from = len(m.file.Set.Notes)
	if err := m.assignLevels(); err != nil {
		return err
	}
	if err := m.settleBudgets(); err != nil {
		return err
	}
	if err := m.assignVirtuals(); err != nil {
		return err
	}
	m.settleService()
	m.levelNotes.to = len(m.file.Set.Notes)
	if err := m.settleHolds(); err != nil {
		return err
	}
	if err := m.readPriorities(); err != nil {
		return err
	}
	m.readOffsets()
	return nil
}

// note says under the verdict how something was read.
func (m *mapping) note(format string, arguments ...any) {
	m.file.Set.Notes = append(m.file.Set.Notes, fmt.Sprintf(format, arguments...))
}

// object refuses the file, but lets the reading go on.
func (m *mapping) object(err error) { m.objections = append(m.objections, err) }

// maxObjectionsShown keeps a refusal short enough to read.
const maxObjectionsShown = 6

// joinObjections puts them into one error, so that a user learns every option that is needed.
func joinObjections(objections []error) error {
	shown := atMost(objections, maxObjectionsShown)
	first := asError(shown[0])
	for _, err := range shown[1:] {
		other := asError(err)
		first.Cause += ". Also"
		if other.File != "" && other.File != first.File {
			first.Cause += ", in " + other.File
		}
		if other.Line > 0 && other.Line != first.Line {
			first.Cause += fmt.Sprintf(", on line %d", other.Line)
		}
		first.Cause += ": " + other.Cause
	}
	return first
}

// noColumn is the index of a column that the table lacks. All its cells are empty.
const noColumn = -1

// find returns the first column with the role, or one whose index is noColumn.
func (m *mapping) find(meaning role) column {
	for i := range m.columns {
		if m.columns[i].role == meaning {
			return m.columns[i]
		}
	}
	return column{index: noColumn}
}

func (m *mapping) has(meaning role) bool { return m.find(meaning).index != noColumn }

// everyCell reports whether something holds of each cell in a column.
func (m *mapping) everyCell(c column, holds func(cell string) bool) bool {
	for _, r := range m.rows {
		if !holds(r.cell(c.index)) {
			return false
		}
	}
	return true
}

// someCell reports whether something holds of any cell in a column, or of any time that was taken from one.
func (m *mapping) someCell(c column, holds func(cell string) bool) bool {
	if c.role.holdsLengths() || c.hasLists {
		return slices.ContainsFunc(m.rows, func(r row) bool { return slices.ContainsFunc(r.timesIn(c), holds) })
	}
	return slices.ContainsFunc(m.rows, func(r row) bool { return holds(r.cell(c.index)) })
}

// waived reports whether Options.Ignore names a column or key, or a key that it is nested in.
func (m *mapping) waived(header string) bool {
	if slices.ContainsFunc(m.options.Ignore, func(name string) bool { return sameHeader(name, header) }) {
		return true
	}
	dot := strings.LastIndexByte(header, '.')
	isNested := dot > 0 && !strings.HasPrefix(header[dot:], ". ")
	return isNested && m.waived(header[:dot])
}
