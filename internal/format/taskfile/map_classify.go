package taskfile

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"mcsched/task"
)

// column is a header, and what it means.
type column struct {
	index  int
	header string
	role   role
	// like is the key that a roleLooksNeeded header resembles, or whose unit a roleUnitOf column gives.
	like string
	// subscripted says that the header is a symbol with an index, such as "Di".
	subscripted bool
	// redundant says that another column was found to hold the same values.
	redundant bool

	// measure is what the header says that the numbers count.
	measure measure
	// unit and inHertz repeat the measure, if it is a plain unit of time or one of frequency.
	unit    task.Unit
	inHertz bool
}

// standardColumns spares a batch the work of classifying them on every line.
var standardColumns = func() map[string]column {
	columns := map[string]column{}
	for _, meaning := range slices.Concat(mappable, []role{roleVersion}) {
		columns[string(meaning)] = column{header: string(meaning), role: meaning}
	}
	return columns
}()

// classify reads a header, ignoring case, spacing and punctuation.
func classify(header string) column {
	if c, ok := standardColumns[header]; ok {
		return c
	}
	return classifyWithout(header, "")
}

// classifyWithout is classify where one word, such as "min", is known to be no unit.
func classifyWithout(header, noUnit string) column {
	c := column{header: header}
	text := strings.TrimSpace(width.Fold.String(header))
	if strings.HasPrefix(strings.ToLower(text), replacedPrefix) {
		c.role = roleUnused
		return c
	}

	rest, named := takeMeasure(text, noUnit)
	meaning, isSpelling := roleOfSpelling[squeeze(text)]
	if isSpelling && !strings.ContainsAny(text, "%‰") && named != inMinutes { // "C(H)" and "Lock(s)" name no unit.
		c.role = meaning
		return c
	}
	c.setMeasure(named)
	if named.isSurelyForeign() {
		rest = bracketed.ReplaceAllString(rest, "")
	}
	c.judge(rest)

	switch {
	case c.role == roleLooksNeeded && role(c.like).givesTime() && named.isSurelyForeign():
		c.role = role(c.like) // Its unit is what is refused.
	case c.role == roleUnknown && named.kind == foreignUnit && strings.HasPrefix(squeeze(text), "phase"):
		c.role = roleOffset
	case c.inHertz && c.role == rolePeriod:
		c.role = roleFrequency
	case named.given() && named.kind != foreignUnit && (c.role == roleProcessor || c.role == roleProcessors):
		c.role = roleUnknown // "CPU %" is a load.
	}
	if c.role == roleBudget && named.given() && c.unit == task.Tick {
		c.role = roleConverted
	}
	return c
}

func (c *column) setMeasure(named measure) {
	c.measure = named
	c.inHertz = named.kind == rateInHertz
	c.unit = task.Tick
	if named == measureOfUnit(named.unit) {
		c.unit = named.unit
	}
}

var (
	// subscript matches a symbol with an index, such as "di" or "cihi".
	subscript = regexp.MustCompile(`^([ctdbjlpuo])[ijk](lo|hi|low|high)?$`)
	// containers are keys that only group a task's own values.
	containers = setOf("timing timings time times params parameters attributes attrs properties props " +
		"config constraints requirements rt realtime sched scheduling spec task")
)

// judge gives the column the role of a header that has lost its unit.
func (c *column) judge(text string) {
	key := squeeze(text)
	if meaning, ok := roleOfSpelling[key]; ok {
		c.role = meaning
		return
	}
	if match := subscript.FindStringSubmatch(key); match != nil {
		if meaning, ok := roleOfSpelling[match[1]+match[2]]; ok {
			c.role = meaning
			c.subscripted = true
			return
		}
	}
	if parent, child, isNested := strings.Cut(text, "."); isNested && containers[squeeze(parent)] {
		if c.judge(child); c.role != roleName && c.role != roleID && c.role != roleLevel {
			return
		}
	}
	if meaning := roleOfSpelling[strings.TrimSuffix(key, "value")]; meaning.givesTime() {
		c.role = meaning
		return
	}
	if stem, ok := strings.CutSuffix(strings.TrimSuffix(key, "s"), "unit"); ok && roleOfSpelling[stem].givesTime() {
		c.role = roleUnitOf
		c.like = string(roleOfSpelling[stem])
		return
	}
	c.role, c.like = guess(text)
}

var (
	bracketed = regexp.MustCompile(`[(\[{<]([^()\[\]{}<>]*)[)\]}>]`)
	// lastWord captures what may be a header's unit, as in "T_ms", "T in CPU cycles", "T/ms" or "C%".
	lastWord = regexp.MustCompile(
		`(?i)(?:([\s_]+in)?(?:[\s_]+(?:cpu|clock|os|rtos|kernel))?[\s_/,:.-]+(\pL+)\.?|\s*(%)(?: of (?:period|T))?)$`)
	// scaleWord matches what multiplies a unit, as in "x10" or "10us".
	scaleWord = regexp.MustCompile(`(?i)(^|[\s_(])[x×*/]\s*10+\b|(^|[^\pL\d])(10+|\d+[.,]\d+)\s*[nuµμm]?s\b`)
	// qualifiers stand in brackets and are no units.
	qualifiers = setOf("lo hi low high l h lc hc a b c d e t i j p max min maximum minimum worst best case avg mean " +
		"typ typical nominal measured estimated est observed analysed static bound total relative rel optional " +
		"normal overrun degraded old new wcet bcet acet period deadline budget offset")
	// doubtfulUnits are ordinary words too. They are units only in brackets, or after "in".
	doubtfulUnits = setOf("min cycle tick second minute hour cc clocks counts periods frames slots samples")
)

// takeMeasure returns a header without its unit, and that unit. Two that differ make a foreign one.
func takeMeasure(text, noUnit string) (rest string, named measure) {
	if scale := scaleWord.FindString(text); scale != "" {
		return text, foreign(strings.Trim(scale, " _([{"))
	}
	var found []measure
	rest = bracketed.ReplaceAllStringFunc(text, func(group string) string {
		inside, kept := measureInBrackets(strings.TrimSpace(group[1:len(group)-1]), noUnit)
		if inside.given() {
			found = append(found, inside)
		}
		if !inside.given() || inside.kind == foreignUnit {
			return group
		}
		return " " + kept
	})
	rest, outside := takeLooseMeasures(strings.TrimSpace(rest), noUnit)
	found = slices.Compact(append(found, outside...))

	if len(found) > 1 && slices.Contains(found, inMinutes) && noUnit == "" {
		return takeMeasure(text, "min") // Beside another unit it is a minimum.
	}
	switch len(found) {
	case 0:
		return text, measure{}
	case 1:
		return rest, found[0]
	}
	return rest, foreign(found[0].symbol + " and " + found[1].symbol)
}

// measureInBrackets returns the unit in "ms" or "max, ms", and the words beside it.
// One unknown word is taken for a unit, and several for a remark.
func measureInBrackets(text, noUnit string) (named measure, kept string) {
	if strings.EqualFold(text, noUnit) {
		return measure{}, ""
	}
	whole := parseMeasure(text)
	if whole.kind != foreignUnit {
		return whole, ""
	}

	var units, known, unknown []string
	for _, word := range wordsOf(text) {
		switch {
		case qualifiers[word]:
			known = append(known, word)
		case measureOfWord[word].given():
			units = append(units, word)
		case !unitFillers[word]:
			unknown = append(unknown, word)
		}
	}
	isScaled := strings.ContainsAny(text, "0123456789/")
	switch {
	case len(units) == 1 && !isScaled && measureOfWord[units[0]] != inPercent:
		return measureOfWord[units[0]], strings.Join(append(known, unknown...), " ")
	case len(units) > 0, len(known) == 0 && len(unknown) == 1 && !startsWithDigit(unknown[0]):
		return whole, ""
	}
	return measure{}, ""
}

// takeLooseMeasures finds the units that stand outside brackets, after the header's first word.
func takeLooseMeasures(text, noUnit string) (rest string, found []measure) {
	spaced := camelHump.ReplaceAllString(text, "$1 $2")
	if match := lastWord.FindStringSubmatch(spaced); match != nil {
		word := strings.ToLower(match[2] + match[3]) // One of them is empty.
		named := measureOfWord[word]
		followsIn := match[1] != ""
		switch {
		case word == noUnit:
		case named.given() && named.kind != foreignUnit && (followsIn || !doubtfulUnits[word]):
			text = strings.TrimSuffix(spaced, match[0])
			found = append(found, named)
		case named.kind == foreignUnit, followsIn && !qualifiers[word]:
			return text, []measure{foreign(word)}
		}
	}

	// A unit may stand within, as in "wcet_us_hi", or first, as in "% WCET".
	words := wordsOf(bracketed.ReplaceAllString(text, " "))
	for i, word := range words {
		named := measureOfWord[word]
		isPlain := named == inPercent || i > 0 && len(word) > 1 && !doubtfulUnits[word]
		if named.given() && isPlain && len(words) > 1 {
			others := slices.DeleteFunc(wordsOf(text), func(other string) bool { return other == word || other == "in" })
			return strings.Join(others, " "), append(found, named)
		}
	}
	return takeGluedMeasure(text, found)
}

// gluedUnit matches a header such as "periodms".
var gluedUnit = regexp.MustCompile(`(?i)^(\pL{4,}?)(ns|us|µs|ms|[num]sec|ticks|cycles)$`)

func takeGluedMeasure(text string, found []measure) (string, []measure) {
	match := gluedUnit.FindStringSubmatch(text)
	if match == nil {
		return text, found
	}
	stem := squeeze(match[1])
	if !roleOfSpelling[stem].isTime() && !strings.HasSuffix(stem, "time") {
		return text, found
	}
	return match[1], append(found, measureOfWord[strings.ToLower(match[2])])
}
