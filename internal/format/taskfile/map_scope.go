package taskfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"mcsched/internal/format/plaintext"
)

// keepInScope picks one processor's rows, and refuses what the model cannot express.
func (m *mapping) keepInScope() error {
	if err := m.checkProcessorCells(); err != nil {
		return err
	}
	m.judgeCoreCounts()
	if err := m.pickProcessor(); err != nil {
		return err
	}
	if err := m.admitGeneral(); err != nil {
		return err
	}
	for _, c := range m.columns {
		switch c.role {
		case roleOutside, rolePreemptive, roleProcessors, roleCount, roleSuspect, roleUnknown, roleUnused:
			m.objectIfOutsideModel(c)
			m.objectToSlip(c)
		case roleVersion:
			for _, r := range m.rows {
				if err := checkVersion(r.line, r.cell(c.index)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// pickProcessor keeps the rows of Options.Processor. Without that, it keeps all.
func (m *mapping) pickProcessor() error {
	c := m.find(roleProcessor)
	wanted := m.options.Processor
	if wanted == "" {
		return nil
	}

	if c.index == noColumn {
		return errors.New("ReadOptions.Processor is given but no column names processors; " +
			"name it with ReadOptions.Columns processor=COLUMN")
	}
	wanted = cmp.Or(m.processorIn(wanted), wanted)
	for _, r := range m.rows {
		if m.processorIn(r.cell(c.index)) == "" {
			return errorAt(r.line, "column %q gives no processor, so the task may run on %q; fill it in",
				c.header, wanted)
		}
	}
	names := m.processorNames(c)
	if !slices.Contains(names, wanted) {
		return fmt.Errorf("no task is on processor %q; use one of %.200s", wanted, plaintext.Names(names))
	}

	level := m.find(roleLevel)
	for _, r := range m.rows {
		m.levelsElsewhere = append(m.levelsElsewhere, levelKey(r.cell(level.index)))
		if m.processorIn(r.cell(c.index)) != wanted {
			m.rowsElsewhere = append(m.rowsElsewhere, r)
		}
	}
	all := len(m.rows)
	m.rows = slices.DeleteFunc(m.rows, func(r row) bool { return m.processorIn(r.cell(c.index)) != wanted })
	m.note("Only processor %q is analysed, as asked: %d of %d tasks.", wanted, len(m.rows), all)
	return nil
}

// processorNames returns each name in a column once.
func (m *mapping) processorNames(c column) []string {
	if c.index == noColumn {
		return nil
	}
	var names []string
	isSeen := wordSet{}
	for _, r := range m.rows {
		if name := m.processorIn(r.cell(c.index)); name != "" && !isSeen[name] {
			isSeen[name] = true
			names = append(names, name)
		}
	}
	return names
}
