package taskfile

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// checkResources refuses what would hide that two tasks share a resource, and one that processors share.
func (m *mapping) checkResources() error {
	if !slices.ContainsFunc(m.rows, row.hasLock) {
		return nil
	}
	if err := m.refuseLookalikes(); err != nil {
		return err
	}
	if m.options.Processor == "" {
		m.objectToSharing(m.rows, m.rows)
		return m.refuseLocksThatMayPart()
	}
	for i := range m.rowsElsewhere {
		if err := m.takeLocksElsewhere(&m.rowsElsewhere[i]); err != nil {
			return err
		}
	}
	m.objectToSharing(m.rows, m.rowsElsewhere)
	return cmp.Or(
		m.refuseUnnamedLock(m.rows, m.rowsElsewhere),
		m.refuseUnnamedLock(m.rowsElsewhere, m.rows),
		m.refuseLocksThatMayPart(),
	)
}

func (r row) hasLock() bool { return slices.ContainsFunc(r.holds, hold.isLock) }

// resourceKey is the same for "SPI bus" and "spi_bus".
func resourceKey(name string) string {
	if key := squeeze(norm.NFC.String(name)); key != "" {
		return key
	}
	return name
}

// refuseLookalikes refuses "Bus" beside "bus", and "bus log" beside "log". Read apart, neither would block the other.
func (m *mapping) refuseLookalikes() error {
	spelt := map[string]string{}
	for _, r := range m.rows {
		for _, h := range r.holds {
			key := resourceKey(h.resource)
			if other, seen := spelt[key]; seen && other != h.resource {
				return errorAt(r.line, "the resources %.60q and %.60q look like one; spell them alike if they are, "+
					"and otherwise rename one", other, h.resource)
			}
			spelt[key] = h.resource
		}
	}
	for _, r := range m.rows {
		for _, h := range r.holds {
			for word := range strings.FieldsSeq(h.resource) {
				if other, seen := spelt[resourceKey(word)]; seen && other != h.resource {
					return errorAt(r.line, "%.60q may be a list that has the resource %.60q; "+
						"part its resources with semicolons, or rename it if it is one", h.resource, other)
				}
			}
		}
	}
	return nil
}

// takeLocksElsewhere reads the locks of a task that is not analysed.
func (m *mapping) takeLocksElsewhere(r *row) error {
	for _, c := range m.columns {
		isUnread := c.general.needsPartner && !m.hasPartner(c) || c.general.isUnit
		if c.role = c.meant(); c.role.isAboutLocks() && !isUnread {
			if err := r.addLocksIn(c, r.cell(c.index)); err != nil {
				return errInGeneralCell(*r, c, err)
			}
		}
	}
	return m.pairLocks(r)
}
