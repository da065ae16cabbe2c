package taskfile

import (
	"slices"
	"strings"
)

var (
	bracketed = pattern(`[(\[{<]([^()\[\]{}<>]*)[)\]}>]`)
	// lastWord captures what may be a header's unit, as in "T_ms", "T in CPU cycles", "T/ms" or "C%".
	lastWord = pattern(
		`(?i)(?:([\s_]+in)?(?:[\s_]+(?:cpu|clock|os|rtos|kernel))?[\s_/,:.-]+(\pL+)\.?|\s*(%)(?: of (?:period|T))?)$`)
	// scaleWord matches what multiplies a unit, as in "x10" or "10us".
	scaleWord = pattern(`(?i)(^|[\s_(])[x×*/]\s*10+\b|(^|[^\pL\d])(10+|\d+[.,]\d+)\s*[nuµμm]?s\b`)
	// qualifiers stand in brackets and are no units.
	qualifiers = setOf("lo hi low high l h lc hc a b c d e t i j p max min maximum minimum worst best case avg mean " +
		"typ typical nominal measured estimated est observed analysed static bound total relative rel optional " +
		"normal overrun degraded old new wcet bcet acet period deadline budget offset")
	// doubtfulUnits are ordinary words too. They are units only in brackets, or after "in".
	doubtfulUnits = setOf("min cycle cc clocks counts periods frames slots samples")
	// ordinaryFirstWords are no units at the start of a header, as in "Second deadline" or "Tick period".
	ordinaryFirstWords = setOf("second tick sec minute hour")
)

// takeMeasure returns a header without its unit, and that unit. Two that differ make a foreign one.
func takeMeasure(text, noUnit string) (rest string, named measure) {
	if scale := scaleWord().FindString(text); scale != "" {
		return text, foreign(strings.Trim(scale, " _([{"))
	}
	var found []measure
	rest = bracketed().ReplaceAllStringFunc(text, func(group string) string {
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

// takeLooseMeasures finds the units that stand outside brackets.
func takeLooseMeasures(text, noUnit string) (rest string, found []measure) {
	spaced := camelHump().ReplaceAllString(text, "$1 $2")
	if match := lastWord().FindStringSubmatch(spaced); match != nil {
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
	words := wordsOf(bracketed().ReplaceAllString(text, " "))
	for i, word := range words {
		named := measureOfWord[word]
		isCycleCount := word == "cycle" && i+1 < len(words) && words[i+1] == "count"
		isPlain := named == inPercent || isCycleCount || len(word) > 1 && !doubtfulUnits[word]
		if named.given() && isPlain && (i > 0 || !ordinaryFirstWords[word]) {
			isOfUnit := func(other string) bool { return other == word || other == "in" }
			others := slices.DeleteFunc(wordsOf(text), isOfUnit)
			return strings.Join(others, " "), append(found, named)
		}
	}
	return takeGluedMeasure(text, found)
}

// gluedUnit matches a header such as "periodms".
var gluedUnit = pattern(`(?i)^(\pL{4,}?)(ns|us|µs|ms|[num]sec|ticks|cycles)$`)

func takeGluedMeasure(text string, found []measure) (string, []measure) {
	match := gluedUnit().FindStringSubmatch(text)
	if match == nil {
		return text, found
	}
	stem := squeeze(match[1])
	if !roleOfSpelling[stem].isTime() && !strings.HasSuffix(stem, "time") {
		return text, found
	}
	return match[1], append(found, measureOfWord[strings.ToLower(match[2])])
}
