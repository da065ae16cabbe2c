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
	// NeedsPlacing says that Data is read only with Options.Placing.
	NeedsPlacing bool
}

// Convert writes the entry in a writable format. It fails unless the result reads back as the same set.
func (e Entry) Convert(format string) (Conversion, error) {
	file, err := e.parseLeavingFree()
	if err != nil {
		return Conversion{}, err
	}
	file.isConverted = true
	c := Conversion{File: file, NeedsPlacing: file.needsPlacing()}
	c.Waivers = file.keepHistory(format)
	if c.Data, err = file.EncodeChecked(format); err != nil {
		return Conversion{}, file.Place(err)
	}
	return c, nil
}

// parseLeavingFree takes the advice of a refusal that tells to place the tasks.
func (e Entry) parseLeavingFree() (*File, error) {
	file, err := e.Parse()
	if err == nil || e.options.Processor != "" || !strings.Contains(err.Error(), "PlaceOptions.Cores") {
		return file, err
	}
	placing := *e.options
	placing.Placing = true
	e.options = &placing
	return e.Parse()
}

// KeepDoubts has a set from another tool's model written with its waivers and its doubts. Unlike a
// table's, they are not in columns that raise them again. Nor is a waiver of what a table says of its cores.
func (f *File) KeepDoubts(format string) {
	if !f.origin.isModel {
		f.history.notes = append(f.history.notes, without(f.origin.coreWaivers, f.history.notes)...)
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
	repeated, waivers := f.draft(format).readWithFewWaivers(f.Set)
	f.history.notes = append(f.history.notes, without(f.Set.Notes, repeated.Notes)...)
	f.history.unused = append(f.history.unused, without(f.Set.Unused, repeated.Unused)...)
	return waivers
}

// readWithFewWaivers tries none, then the user's, then one for each carried column. None may name a
// column that is used: a "Jitter" that was waived beside another is written as "unused:Jitter".
func (d *draft) readWithFewWaivers(want task.Set) (set task.Set, waivers []string) {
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
		options := d.readOptions(waivers)
		written := Entry{data: d.encode(d.format), options: &options}
		again, err := written.Parse()
		if err == nil && requireSame(want, again.Set) == nil {
			return again.Set, waivers
		}
	}
	return d.history.asSet(), all
}

func without(all, others []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(text string) bool { return slices.Contains(others, text) })
}
