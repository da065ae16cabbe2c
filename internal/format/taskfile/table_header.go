package taskfile

import (
	"cmp"
	"slices"
	"strings"
)

// A header may take several rows:
//
//	      Timing (us)        WCET          a row of groups, each merged over its columns
//	name  period  deadline   LO    HI      the row with most known headers
//	                         ms    ms      a row of units
//
// They are joined column by column: "period (us)", "WCET LO (ms)". A merged cell's text
// stands in its first column only, so the empty cells after it may be part of it.

// heading is one cell of a header: words, a unit, or both.
type heading struct {
	words string
	unit  measure
	// isMin says that the unit is written "min", which may mean minimum.
	isMin bool
}

// unitLabels head a row of units.
var unitLabels = setOf("unit units einheit einheiten unité unités unidad unidades")

func parseHeading(cell string) heading {
	bare := strings.Trim(cell, "()[] ")
	if absent(bare) || unitLabels[squeeze(cell)] {
		return heading{}
	}
	if isSpelling(cell) && !strings.Contains(cell, "%") { // "C(H)" names no unit.
		return heading{words: cell}
	}
	words, unit := takeMeasure(cell, "")
	namesColumn := isSpelling(words) && bare[0] != '%' // "T (ms)" does, and "% of T" does not.
	isMin := strings.EqualFold(strings.TrimSuffix(bare, "."), "min") || bareMin().MatchString(cell)
	if whole := parseMeasure(bare); isKnownUnit(whole) && !namesColumn {
		return heading{unit: whole, isMin: isMin}
	}
	if unit.kind == foreignUnit {
		words = bracketed().ReplaceAllString(cell, "")
	}
	return heading{words: strings.TrimSpace(words), unit: unit, isMin: isMin}
}

// parseHeader is parseHeading for the row of known headers, where "cycle" is a name and no unit.
func parseHeader(cell string) heading {
	if h := parseHeading(cell); h.words != "" {
		return h
	}
	return heading{words: cell}
}

func (h heading) isUnit() bool { return h.words == "" && h.unit.given() }

// isKnownUnit is false of "(draft)".
func isKnownUnit(u measure) bool {
	return u.given() && (u.kind != foreignUnit || measureOfWord[u.symbol].given())
}

// levelOf gives the level that a heading such as "LO mode" stands for.
func levelOf(words string) string {
	key := squeeze(words)
	for _, filler := range []string{"mode", "criticality", "crit", "level"} {
		key = strings.TrimSuffix(strings.TrimPrefix(key, filler), filler)
	}
	switch key {
	case "lo", "low", "lc":
		return "LO"
	case "hi", "high", "hc":
		return "HI"
	}
	return ""
}

func isSpelling(words string) bool {
	_, ok := roleOfSpelling[squeeze(words)]
	return ok
}

// joinWords returns what two rows say of one column. If together they mean nothing, it returns kept.
func joinWords(upper, lower, kept string) string {
	upperRole, lowerRole := classify(upper).role, classify(lower).role
	joined := upper + " " + lower
	switch {
	case upper == "" || lower == "" || sameHeader(upper, lower):
		return cmp.Or(lower, upper)
	case upperRole == roleBudget && levelOf(lower) != "":
		return "WCET " + levelOf(lower)
	case lowerRole == roleBudget && levelOf(upper) != "":
		return "WCET " + levelOf(upper)
	case isSpelling(joined):
		return joined
	case isSpelling(lower + upper), strings.EqualFold(lower, "min"): // At the end, "min" would be minutes.
		return lower + " " + upper
	case upperRole == roleOutside, upperRole.givesTime() && lowerRole == roleUnknown:
		return joined
	case isSpelling(lower) && (lowerRole.givesTime() || !upperRole.givesTime()):
		return lower
	case classify(joined).role == roleUnknown || isSpelling(kept) && !upperRole.givesTime():
		return kept
	}
	return joined
}

// join returns one header for two headings. The header so far is one of them, and stays if the other adds nothing.
func join(upper, lower heading, header string) string {
	own := parseHeader(header)
	words := joinWords(upper.words, lower.words, own.words)
	units := slices.Compact(slices.DeleteFunc([]measure{upper.unit, lower.unit}, func(u measure) bool {
		return !u.given()
	}))
	if words == "" || words == own.words && (len(units) == 0 || len(units) == 1 && own.unit.given()) {
		return header
	}
	if meaning := classify(words).role; meaning == roleName || meaning == roleID || meaning == roleLevel {
		return words
	}
	for _, unit := range units { // The mapping refuses two.
		if unit == inMinutes && (upper.isMin || lower.isMin) {
			unit.symbol = "min"
		}
		words += " (" + unit.symbol + ")"
	}
	return words
}

// headings reads a row. Beside "max", "min" is no unit.
func headings(cells []string, columns int) []heading {
	hasMax := slices.ContainsFunc(cells, func(cell string) bool { return strings.HasPrefix(squeeze(cell), "max") })
	all := make([]heading, columns)
	for i, cell := range atMost(cells, columns) {
		all[i] = parseHeading(cell)
		if hasMax && squeeze(cell) == "min" {
			all[i] = heading{words: "min"}
		}
	}
	return all
}

// family puts the roles that one merged cell is likely to cover under one of them.
func family(header string) role {
	switch meaning := classify(header).role; {
	case meaning.isBudget(), meaning == roleRange:
		return roleBudget
	case meaning.isTime(), recognise(header).role.isTime():
		return rolePeriod
	case levelOf(header) != "":
		return roleBudget
	}
	return roleUnknown
}

// isAboutTime is true of a group such as "Timing".
func isAboutTime(words string) bool {
	return everyTime.hasAny(wordsOf(words)) && classify(words).role == roleUnknown
}

// isRowOfGroups tells a row of groups or units, just above the header, from a title.
func (l *layout) isRowOfGroups(cells []string) bool {
	if countFilled(cells) == 0 || countFilled(cells[min(len(cells), len(l.header)):]) > 0 {
		return false
	}
	addsSomething := false
	for i, h := range headings(cells, len(l.header)) {
		above, below := family(h.words), family(l.header[i])
		if above != roleUnknown && below != roleUnknown && above != below || len(h.words) >= proseBytes {
			return false
		}
		isOverTime := below != roleUnknown || headsTimes(l.header[i], l.options)
		mayHaveUnit := h.words == "" || above != roleUnknown || isAboutTime(h.words)
		givesUnit := isOverTime && (isKnownUnit(h.unit) || h.unit.given() && mayHaveUnit)
		renames := !isSpelling(l.header[i]) || levelOf(h.words) != "" || isSpelling(h.words+l.header[i])
		joined := classify(joinWords(h.words, l.header[i], l.header[i])).role
		changesRole := joined != classify(l.header[i]).role && (joined.givesTime() && renames || joined == roleOutside)
		addsSomething = addsSomething || givesUnit || changesRole
	}
	return addsSomething && !l.isTitle(cells)
}

// isTitle reports whether a row that starts in the first column is a sentence, or a key and its value.
func (l *layout) isTitle(cells []string) bool {
	const keyAndValue = 2
	first := cells[0]
	if first == "" || isSpelling(first) && l.header[0] == "" {
		return false
	}
	if family(l.header[0]) == roleUnknown {
		isMerged := !slices.ContainsFunc(cells, func(cell string) bool { return cell != first && cell != "" })
		isPair := countFilled(cells[min(len(cells), keyAndValue):]) == 0
		return isMerged || isPair && !sameHeader(first, "task") && !sameHeader(first, l.header[0])
	}
	others := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == first || cell == "" })
	isSentence := strings.Contains(strings.Join(cells, ","), " in ")
	return isSentence || len(others) == 0 && levelOf(l.header[0]) == "" && !parseHeading(first).isUnit()
}

// joinAbove joins a row of groups or units to the header.
func (l *layout) joinAbove(cells []string) {
	groups := headings(cells, len(l.header))
	isRowOfUnits := !slices.ContainsFunc(groups, func(h heading) bool { return isSpelling(h.words) }) &&
		slices.ContainsFunc(groups, heading.isUnit)
	before := slices.Clone(l.header)
	var group heading
	start := 0
	for i, header := range before {
		own := parseHeader(header)
		switch {
		case i < len(cells) && cells[i] != "":
			if i > 0 && cells[i] == cells[i-1] && header == "" {
				continue // The row below may name it.
			}
			group, start = groups[i], i
		case family(header) == roleUnknown || family(header) != family(before[start]) || own.unit.given():
			group = heading{}
		}
		if isRowOfUnits && family(header) != roleUnknown {
			group = asUnit(group)
		}
		l.rename(i, join(group, own, header))
	}
}

// asUnit takes one unknown word, in a row of units, for a unit.
func asUnit(h heading) heading {
	isWord := h.words != "" && !strings.Contains(h.words, " ") && !h.unit.given()
	if isWord && levelOf(h.words) == "" && !qualifiers[squeeze(h.words)] && !isSpelling(h.words) {
		return heading{unit: foreign(h.words)}
	}
	return h
}

// continuesHeader tells a second row of the header from a first task.
func (l *layout) continuesHeader(cells []string) bool {
	isNumber := func(cell string) bool { return !absent(cell) && startsWithDigit(strings.TrimLeft(cell, "+-.,")) }
	if slices.ContainsFunc(cells, isNumber) || slices.ContainsFunc(cells, isErrorValue) {
		return false
	}
	// A word such as "tbd" shows nothing: a task that is yet to be filled in must not pass for a header.
	for i, h := range headings(cells, max(len(l.header), min(len(cells), maxColumns))) {
		header := row{cells: l.header}.cell(i)
		isOverTime := header == "" && i > 0 || headsTimes(header, l.options) || isAboutTime(header)
		isPart := levelOf(h.words) != "" || isSpelling(parseHeader(header).words+h.words) && h.words != ""
		isUnit := h.isUnit() && isKnownUnit(h.unit)
		namesTime := roleOfSpelling[squeeze(h.words)].givesTime()
		if isOverTime && (isPart || isUnit || namesTime) {
			return true
		}
	}
	return false
}

// joinBelow joins a row of units, or of what the header's groups hold, to the header.
func (l *layout) joinBelow(cells []string) {
	for len(l.header) < len(cells) && countFilled(cells[len(l.header):]) > 0 {
		l.header = append(l.header, "")
	}
	var group heading
	for i, below := range headings(cells, len(l.header)) {
		header := l.header[i]
		if header != "" || below == (heading{}) {
			group = parseHeader(header)
		}
		meaning := classify(header).role
		isLabel := meaning == roleName || meaning == roleID || meaning == roleLevel
		switch {
		case below == (heading{}), isLabel && !isSpelling(below.words):
		case meaning.givesTime() && !isSpelling(group.words+below.words):
			l.rename(i, join(group, asUnit(below), header))
		default:
			l.rename(i, join(group, below, header))
		}
	}
}
