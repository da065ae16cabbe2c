package taskfile

import (
	"maps"
	"slices"
)

// rename gives a column its joined header. An option that names the column by the old one still finds it.
func (l *layout) rename(column int, header string) {
	if old := l.header[column]; old != "" && old != header {
		l.renamed = append(l.renamed, renaming{column: column, old: old})
	}
	l.header[column] = header
}

// renaming is a header before it was joined with another row.
type renaming struct {
	column int
	old    string
}

// followRenamings returns options that call each column by its joined header.
func (t *table) followRenamings(options Options) Options {
	if len(t.renamed) == 0 {
		return options
	}
	options.Columns = maps.Clone(options.Columns)
	options.Ignore = slices.Clone(options.Ignore)
	for _, r := range t.renamed {
		if slices.ContainsFunc(t.header, func(header string) bool { return sameHeader(header, r.old) }) {
			continue
		}
		if isWaived(r.old, options) {
			options.Ignore = append(options.Ignore, t.header[r.column])
		}
		for key, named := range options.Columns {
			if sameHeader(named, r.old) {
				options.Columns[key] = t.header[r.column]
			}
		}
	}
	return options
}
