package taskfile

import (
	"slices"
	"strings"

	"mcsched/task"
)

// Conversion is one set of an input, written as our own table (docs/writing.md, "Converting").
type Conversion struct {
	// File is what was read. It holds the tasks of all processors, unless Options.Processor picks one.
	File *File
	Data []byte
	// Waivers is what Options.Ignore must hold for Data to give the same set.
	Waivers []string
}

// Convert writes the entry in a writable format. It fails unless the result reads back as the same set.
func (e Entry) Convert(format string) (Conversion, error) {
	file, err := e.Parse()
	if err != nil {
		return Conversion{}, err
	}
	file.isConverted = true
	c := Conversion{File: file}
	c.Waivers = file.keepHistory(format)
	if c.Data, err = file.EncodeChecked(format); err != nil {
		return Conversion{}, file.Place(err)
	}
	return c, nil
}

// KeepDoubts has a set from another tool's model written with its waivers and its doubts. Unlike a
// table's, they are not in columns that raise them again. Nor is the waiver of a resource that processors share.
func (f *File) KeepDoubts(format string) {
	if !f.origin.isModel && (f.picksProcessor() || len(f.origin.sharedResources) == 0) {
		return
	}
	f.keepHistory(format)
	isOther := func(note string) bool { return !strings.HasPrefix(note, waiverNote) }
	f.history.notes = slices.DeleteFunc(f.history.notes, isOther)
}

// keepHistory has the file written with all that a verdict repeats, unless reading it says that again.
// It returns the waivers that reading it needs.
func (f *File) keepHistory(format string) (waivers []string) {
	f.history.sectionsAssumed = f.Set.SectionsAssumed
	if len(f.Set.Notes)+len(f.Set.Unused) == 0 {
		return nil
	}
	repeated, waivers := f.draft(format).readWithFewWaivers()
	f.history.notes = append(f.history.notes, without(f.Set.Notes, repeated.Notes)...)
	f.history.unused = append(f.history.unused, without(f.Set.Unused, repeated.Unused)...)
	return waivers
}

// readWithFewWaivers tries none, then the user's, then one for each carried column. None may name a
// column that is used: a "Jitter" that was waived beside another is written as "unused:Jitter".
func (d *draft) readWithFewWaivers() (set task.Set, waivers []string) {
	used := d.header()[:len(d.keys())+d.firstCarried]
	if d.processorHeader != "" {
		used = append(used, d.processorHeader)
	}
	isUsed := func(name string) bool {
		return slices.ContainsFunc(used, func(header string) bool { return sameHeader(header, name) })
	}
	asked := slices.DeleteFunc(slices.Clone(d.origin.options.Ignore), isUsed)
	all := slices.Concat(asked, without(slices.DeleteFunc(d.carriedNames(), isUsed), asked))
	for _, waivers := range [][]string{nil, asked, all} {
		options := Options{Format: d.format, Ignore: waivers}
		written := Entry{data: d.encode(d.format), options: &options}
		again, err := written.Parse()
		if err == nil && requireSame(d.Set, again.Set) == nil {
			return again.Set, waivers
		}
	}
	return d.history.asSet(), all
}

func without(all, others []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(text string) bool { return slices.Contains(others, text) })
}
