package taskfile

import (
	"cmp"
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/task"
)

// Bytes returns a line of a batch as the file has it, or false if it was not kept so.
func (e Entry) Bytes() ([]byte, bool) { return e.data, e.err == nil && e.encoding == "" }

// KeepOpening has a table written with the lines above its header exactly as they are in
// the entry that it was read from, but for the old record. It is for a table without [File.Losses].
func (f *File) KeepOpening(e Entry) {
	f.comments = nil
	for _, line := range atMost(splitLines(e.data), f.origin.headerLine-1) {
		if _, isRecord := recordInComment(strings.TrimLeft(line, "\"#/ \t")); !isRecord {
			f.opening = append(f.opening, line)
		}
	}
}

// OutputFormat returns the writable format that is nearest to the file's own.
func (f *File) OutputFormat() string {
	switch {
	case f.InBatch():
		return "jsonl"
	case slices.Contains([]string{"json", "yaml", "xml"}, f.origin.options.Format), len(f.origin.settings) > 0:
		return "json" // It has a place for the keys beside the tasks.
	}
	return "csv"
}

// Losses names all that the file holds and that would be gone if the set were written
// over it, in the given format. Old virtual deadlines and priorities do not count.
// From then on the file is written with its own header for the processors.
func (f *File) Losses(format string) []string {
	m := f.origin
	f.isRewritten = true
	var losses []string
	if others := f.rowsRead - len(f.rows); others > 0 {
		losses = append(losses, plaintext.Count(others, "row")+" of other processors")
	}
	losses = append(losses, m.leftOut...)
	if slices.ContainsFunc(m.allRemarks(), m.isOutdated) {
		losses = append(losses, "its remarks on units")
	}
	if !m.isInStandardForm(format) {
		form, _, _ := strings.Cut(f.Description, ", header on")
		losses = append(losses, "its own form ("+form+")")
	}

	d := f.draft(format)
	if headers := d.lostHeaders(); len(headers) > 0 {
		losses = append(losses, "its own headers "+plaintext.Names(headers))
	}
	if headers := d.changedColumns(); len(headers) > 0 {
		losses = append(losses, "the values as written under "+plaintext.Names(headers))
	}
	return losses
}

// isInStandardForm reports whether the file has the format, and the dialect, that would be written.
func (m *mapping) isInStandardForm(format string) bool {
	if strings.Contains(m.description, ", in ") { // another encoding
		return false
	}
	if format == "csv" {
		return strings.HasPrefix(m.description, dialects[0].name)
	}
	return m.description == "JSON" && m.options.Format == format
}

func (d *draft) lostHeaders() []string {
	written := d.header()
	var lost []string
	for _, c := range d.origin.columns {
		isOurs := slices.Contains([]role{roleVersion, roleOffset, roleVirtuals}, role(c.header)) ||
			d.supersedes(c.header) || d.levels != nil && d.origin.holdsOnlyPairs(c)
		wasMoved := slices.Contains(d.keys(), c.header) && string(c.role) != c.header
		isKept := slices.Contains(written, c.header) && !wasMoved
		if !isKept && !isOurs && !d.origin.isEmptyColumn(c) {
			lost = append(lost, c.header)
		}
	}
	return lost
}

// holdsOnlyPairs reports whether a column is not the file's own, but was made of its lists of budgets.
func (m *mapping) holdsOnlyPairs(c column) bool {
	isOwn := func(r row) bool { return r.pairLength == 0 && r.cell(c.index) != "" }
	return (c.role == roleBudgetLO || c.role == roleBudgetHI) && !slices.ContainsFunc(m.rows, isOwn)
}

// changedColumns returns the standard keys under which a level or a number would be
// another, as when an option converted it.
func (d *draft) changedColumns() []string {
	var changed []string
	header := d.header()
	for i, r := range d.rows {
		cells := d.cells(i)
		for k, key := range header {
			if k >= len(standardKeys) && !role(key).isDegraded() {
				continue
			}
			was := r.cell(slices.Index(d.origin.header, key))
			isExempt := slices.Contains([]role{roleName, roleVirtual, roleVirtuals}, role(key))
			if !isExempt && !saysTheSame(was, cmp.Or(cells[k], was)) && !slices.Contains(changed, key) {
				changed = append(changed, key)
			}
		}
	}
	for _, c := range d.origin.columns {
		if c.header == string(c.role) && c.role.isDelay() && d.changesDelays(c) {
			changed = append(changed, c.header)
		}
	}
	return changed
}

// changesDelays is changedColumns for a column of jitter, blocking, sections or stretches.
func (d *draft) changesDelays(c column) bool {
	isChanged := func(h hold) bool {
		isAsWritten := h.assumes() == "" && saysTheSame(h.text, h.length.String())
		return h.column == c.index && !isAsWritten
	}
	for i, r := range d.rows {
		delay := d.Set.Tasks[i].Jitter
		if c.role == roleBlocking {
			delay = d.Set.Tasks[i].Blocking
		}
		isConverted := !c.role.holdsLengths() && delay.Given() && !saysTheSame(r.cell(c.index), delay.String())
		if isConverted || slices.ContainsFunc(r.holds, isChanged) {
			return true
		}
	}
	return false
}

// saysTheSame allows another spelling of a level, a number or a list, and a unit that was implied.
func saysTheSame(was, written string) bool {
	return absent(was) || was == written || slices.EqualFunc(itemsOf(was), itemsOf(written), isSameValue)
}

func isSameValue(was, written string) bool {
	before, errBefore := task.ParseTime(was)
	after, errAfter := task.ParseTime(written)
	if errBefore != nil && errAfter != nil {
		return levelID(was) == levelID(written)
	}
	return errBefore == nil && errAfter == nil && before.Number() == after.Number()
}
