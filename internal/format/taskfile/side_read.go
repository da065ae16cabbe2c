package taskfile

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"slices"
)

// sideTable adds columns to a table, or overrides them, by the tasks' names (docs/input.md, "A side
// table"). Its cells are copied into that table, but its own mapping reads their numbers, so that neither
// file gives the other a unit or a decimal mark.
type sideTable struct {
	*mapping
	// sourceOf gives, for a column of the main table, the one here that fills it.
	sourceOf map[int]int
	// firstAdded is the first column that the main table did not have.
	firstAdded int
}

// sideMark, as a key of Options.Columns, says that a header needs the tasks' names, and no time.
const sideMark = "side table"

func isSideTable(options Options) bool {
	_, isMarked := options.Columns[sideMark]
	return isMarked
}

// readSideTable reads Options.With as far as the roles of its columns. It takes over the entries
// of Options.Columns that name a column of that table alone.
func (m *mapping) readSideTable() error {
	with := m.options.With
	if with.Name == "" && with.Data == nil {
		return nil
	}
	options := Options{
		Name:       cmp.Or(with.Name, "the side table"),
		Columns:    map[string]string{sideMark: sideMark},
		Ignore:     m.options.Ignore,
		Unit:       m.options.Unit,
		CPUClock:   m.options.CPUClock,
		TickLength: m.options.TickLength,
	}
	t, err := readOneTable(with.Data, options)
	if err != nil {
		return place(err, options.Name, 0)
	}
	if t.commaMayBeDecimal {
		options.Decimal = m.options.Decimal
	}
	options.Columns = m.yieldColumns(t)
	m.side = &sideTable{mapping: t.newMapping(options), sourceOf: map[int]int{}}
	if err := m.side.readHeader(); err != nil {
		return m.side.place(err)
	}
	return m.side.place(m.adoptSideSettings())
}

const noSideTable = "a side table is one table of tasks; give it as text, a workbook, JSON or YAML"

func readOneTable(data []byte, options Options) (*table, error) {
	source, err := Open(bytes.NewReader(data), options)
	if err != nil {
		return nil, err
	}
	entry, ok := source.Next()
	if _, hasMore := source.Next(); !ok || hasMore {
		return nil, errors.New(noSideTable)
	}
	t, err := entry.toTable()
	if err == nil && t.isModel {
		return nil, errors.New(noSideTable)
	}
	if err == nil && len(t.rows) == 0 || err != nil && asError(err).Cause == asError(errNoHeader()).Cause {
		return nil, errSideLacksNames(0)
	}
	return t, err
}

func errSideLacksNames(line int) error {
	return errorAt(line, "a side table needs a column of names, another column, and a row for a task; "+
		"start with a header such as name,criticality,wcet_hi")
}

// yieldColumns moves the entries of Options.Columns that only the other table can satisfy.
func (m *mapping) yieldColumns(other *table) map[string]string {
	yielded := map[string]string{}
	m.options.Columns = maps.Clone(m.options.Columns)
	for key, named := range m.options.Columns {
		isNamed := func(header string) bool { return sameHeader(header, named) }
		if !slices.ContainsFunc(m.header, isNamed) && slices.ContainsFunc(other.header, isNamed) {
			yielded[key] = named
			delete(m.options.Columns, key)
		}
	}
	return yielded
}

// place puts an error in the side table's file.
func (s *sideTable) place(err error) error {
	if err == nil {
		return nil
	}
	return place(err, s.options.Name, 0)
}

func (s *sideTable) readHeader() error {
	if err := s.applySettings(); err != nil {
		return err
	}
	if err := s.assignRoles(); err != nil {
		return err
	}
	if len(s.objections) > 0 {
		return joinObjections(s.objections)
	}
	if s.nameColumn().index == noColumn {
		return errSideLacksNames(s.headerLine)
	}
	for _, c := range s.columns {
		if c.role == roleLooksNeeded {
			return s.errLooksNeeded(c)
		}
		if names := s.nameColumn(); c.role == roleName && c.index != names.index {
			return errorAt(s.headerLine, "both %q and %q give the name; remove one", names.header, c.header)
		}
	}
	return checkVersion(s.rows[0].line, s.rows[0].cell(s.find(roleVersion).index))
}

// nameColumn is the column that settleRoles will take for the names.
func (m *mapping) nameColumn() column {
	if m.has(roleName) {
		return m.find(roleName)
	}
	return m.find(roleID)
}

// adoptSideSettings takes the order of levels and of priorities. Other keys have no task to go to.
func (m *mapping) adoptSideSettings() error {
	side := m.side
	if len(recordOf(side.file.Set)) > 0 {
		return errors.New("a side table cannot record what a set was proved with; move that to the task file")
	}
	for _, s := range side.file.settings {
		if !s.isProse() && !side.waived(s.key) {
			return errorAt(s.line, "key %.60q belongs to no task; move it to the task file, "+
				"or waive it with ReadOptions.Ignore %[1]q", s.key)
		}
	}
	if side.namedLevels != nil {
		if err := m.setLevels(setting{key: levelsKey, value: namesInJSON(side.namedLevels)}); err != nil {
			return err
		}
	}
	return m.setTopPriority(setting{key: topPriorityKey, value: string(side.file.Set.TopPriority)})
}
