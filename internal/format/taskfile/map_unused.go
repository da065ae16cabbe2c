package taskfile

import (
	"slices"
	"strconv"
	"strings"

	"mcsched/internal/format/plaintext"
)

// waiverNote starts each note on a waiver.
const waiverNote = "Waived, as asked, so the verdict takes no account of: "

// listUnused notes every column and key that does not bear on the verdict, and picks
// out those that could (docs/input.md, "Nothing is dropped in silence").
func (m *mapping) listUnused() {
	var waived, unused []string
	list := func(header string, couldMatter bool) {
		if m.waived(header) {
			waived = append(waived, header)
			return
		}
		unused = append(unused, header)
		if couldMatter {
			m.file.Set.Unused = append(m.file.Set.Unused, header)
		}
	}

	for _, c := range m.columns {
		if isWrittenAnew(c.role) || m.isEmptyColumn(c) {
			continue
		}
		m.file.unused = append(m.file.unused, c)
		isRead := c.role == roleOffset && m.offsetsRead || c.role == roleProcessor
		if !isRead && !c.isIdle && !c.tellsKind && !c.namesRunnables {
			list(c.header, !c.redundant && (c.matteredInParts || m.couldMatter(c)))
		}
	}
	for _, s := range m.file.settings {
		list(s.key, s.couldMatter())
	}

	waived = byParent(waived)
	unused = byParent(unused)
	m.file.Set.Unused = byParent(m.file.Set.Unused)

	if len(waived) > 0 {
		m.note(waiverNote+"%s.", plaintext.Names(waived))
	}
	if len(unused) == 0 {
		return
	}
	m.note("Not used: %s.", plaintext.Names(unused))
	if m.options.Strict {
		m.object(errorAt(m.headerLine, "ReadOptions.Strict allows nothing unused, but the file has %.300s; "+
			"remove each, read it with ReadOptions.Columns, or waive it with ReadOptions.Ignore",
			plaintext.Names(unused)))
	}
}

// maxNestedNames is how many keys within one are named singly.
const maxNestedNames = 4

// byParent writes "phases.*" for many keys such as "phases.first.runtime".
func byParent(headers []string) []string {
	within := map[string]int{}
	for _, header := range headers {
		if parent, _, isNested := strings.Cut(header, "."); isNested {
			within[parent]++
		}
	}
	var names []string
	for _, header := range headers {
		parent, _, _ := strings.Cut(header, ".")
		if within[parent] <= maxNestedNames {
			names = append(names, header)
		} else if all := parent + ".*"; !slices.Contains(names, all) {
			names = append(names, all)
		}
	}
	return names
}

// isWrittenAnew reports whether a column's values are written back under a standard key.
// The others are carried over as they are.
func isWrittenAnew(meaning role) bool {
	switch meaning {
	case roleVersion, roleArrival, roleUnitOf, roleLevelBudget:
		return true
	case roleProcessor, roleOffset:
		return false
	}
	return meaning.isMappable() || meaning.isAboutPreemption()
}

func (m *mapping) isEmptyColumn(c column) bool {
	return c.header == "" && m.everyCell(c, func(cell string) bool { return cell == "" })
}

// timelessWords head numbers that are no times.
var timelessWords = setOf("priority prio p pi id taskid no nr index version schema seed stack memory ram rom " +
	"bytes kb kib utilization utilisation util u ui load")

// couldMatter reports whether an unused column holds times, numbers that may be times, or yes and no.
func (m *mapping) couldMatter(c column) bool {
	switch c.role {
	case rolePreemptive:
		return m.someCell(c, saysNone)
	case roleOutside, roleProcessors, roleCount:
		return false // Its values were found to be neutral.
	case roleOffset:
		return true
	}
	words := wordsOf(c.header)
	isLoad := c.measure == inPercent && slices.Contains(words, "cpu")
	if isLoad && m.exceedsFullLoad(c) {
		return true
	}
	holdsNoTimes := isLoad || timelessWords.hasAny(words) && c.measure.kind != lengthOfTime
	return m.someCell(c, func(cell string) bool {
		return isYesOrNo(cell) || hasUnitOfTime(cell) || !holdsNoTimes && mayBeTime(cell)
	})
}

// exceedsFullLoad reports whether a column of percentages adds up to more than rounding can explain.
func (m *mapping) exceedsFullLoad(c column) bool {
	const fullLoad, rounding = 100, 0.5
	sum := 0.0
	for _, r := range m.rows {
		number, _ := cutMeasure(r.cell(c.index))
		if load, err := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64); err == nil {
			sum += load - rounding
		}
	}
	return sum > fullLoad
}

// couldMatter is false of a bare number: beside the tasks, most are seeds, counts and the like.
func (s setting) couldMatter() bool {
	c := classify(s.key)
	if c.role != roleUnknown && c.role != roleSuspect && c.role != roleOffset {
		return false
	}
	namesTime := c.measure.given() || c.role != roleUnknown
	if !s.isProse() && len(s.value) <= maxProseBytes && hasDelayPhrase(wordsOf(s.value)) {
		return true
	}
	isUnit := measureOfWord[s.value].kind == lengthOfTime
	return isUnit || isYesOrNo(s.value) || hasUnitOfTime(s.value) || namesTime && mayBeTime(s.value)
}

func isYesOrNo(cell string) bool {
	word := strings.ToLower(cell)
	return yesWords[word] || noWords[word]
}

// mayBeTime is true of a number other than zero, with a known unit or none, and of a list with numbers.
func mayBeTime(cell string) bool {
	if isList(cell) {
		return strings.ContainsAny(cell, "123456789")
	}
	number, own := cutMeasure(cell)
	isNumber := startsWithNumber(cell) && strings.Trim(number, "0123456789.,eE+~<=≤ ") == "" ||
		startsWithNumber(cell) && strings.Count(number, "-") == 1 // a range, or an exponent
	isKnown := own.kind != foreignUnit || measureOfWord[own.symbol].given()
	return isNumber && isKnown && !isZero(cell)
}

func hasUnitOfTime(cell string) bool {
	_, own := cutMeasure(cell)
	return own.given() && own != inPercent && !isList(cell) && mayBeTime(cell)
}
