package taskfile

import "mcsched/internal/format/plaintext"

// listUnused notes every column and key that does not bear on the verdict.
func (m *mapping) listUnused() {
	var headers []string
	for _, c := range m.columns {
		if !isUsed(c.role) && !m.isEmptyColumn(c) {
			m.file.unused = append(m.file.unused, c)
			headers = append(headers, c.header)
		}
	}
	for _, s := range m.file.settings {
		headers = append(headers, s.key)
	}

	var waived, unused []string
	for _, header := range headers {
		if m.waived(header) {
			waived = append(waived, header)
		} else {
			unused = append(unused, header)
		}
	}
	if len(waived) > 0 {
		m.note("Waived, as asked, so the verdict takes no account of: %s.", plaintext.Names(waived))
	}
	if len(unused) > 0 {
		m.note("Not used: %s.", plaintext.Names(unused))
	}
}

func isUsed(meaning role) bool {
	switch meaning {
	case roleVersion, roleArrival:
		return true
	case roleProcessor:
		return false // It picks rows, but is no part of a task.
	}
	return meaning.isMappable()
}

func (m *mapping) isEmptyColumn(c column) bool {
	return c.header == "" && m.everyCell(c, func(cell string) bool { return cell == "" })
}
