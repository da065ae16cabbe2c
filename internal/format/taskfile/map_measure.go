package taskfile

import (
	"slices"
	"strings"
	"unicode"

	"mcsched/task"
)

// measure is what a number in a file counts. The zero value is a bare number.
type measure struct {
	symbol string
	kind   measureKind
	// One of the measure is multiple × 10^power of the unit, or of what its kind counts.
	unit     task.Unit
	multiple int64
	power    int
}

type measureKind uint8

const (
	bareNumber measureKind = iota
	lengthOfTime
	shareOfPeriod
	countOfTicks
	countOfCycles
	rateInHertz
	foreignUnit // seen, and not known
)

func (u measure) given() bool { return u.kind != bareNumber }

// isSurelyForeign is true of "frames" or "10 us", and false of a word that may be no unit at all.
func (u measure) isSurelyForeign() bool {
	isUnit := func(word string) bool { return measureOfWord[word].given() }
	return u.kind == foreignUnit && (startsWithNumber(u.symbol) || slices.ContainsFunc(wordsOf(u.symbol), isUnit))
}

// measureOfUnit returns a bare number for [task.Tick].
func measureOfUnit(unit task.Unit) measure {
	if unit == task.Tick {
		return measure{}
	}
	return measure{symbol: unit.String(), kind: lengthOfTime, unit: unit, multiple: 1}
}

func foreign(text string) measure { return measure{symbol: text, kind: foreignUnit} }

var (
	inMinutes = measure{symbol: "minutes", kind: lengthOfTime, unit: task.Second, multiple: 60}
	inHours   = measure{symbol: "hours", kind: lengthOfTime, unit: task.Second, multiple: 3600}
	inPercent = measure{symbol: "%", kind: shareOfPeriod, multiple: 1, power: -2}
	inTicks   = measure{symbol: "ticks", kind: countOfTicks, multiple: 1}
)

// hertzPowers gives each unit of frequency as a power of ten. Case is ignored, so "mhz" could be two.
var hertzPowers = map[string]int{"hz": 0, "hertz": 0, "khz": 3}

// foreignUnits are known to be units, and cannot be converted.
const foreignUnits = "jiffy jiffies frames slots quanta instructions instr samples counts days weeks " +
	"degrees deg revs revolutions rpm fps mhz ghz periods ‰ permille ppm"

var measureOfWord = indexMeasures()

func indexMeasures() map[string]measure {
	index := map[string]measure{}
	add := func(u measure, words string) {
		for word := range strings.FieldsSeq(words) {
			index[word] = u
		}
	}
	add(measure{symbol: "ps", kind: lengthOfTime, unit: task.Nanosecond, multiple: 1, power: -3},
		"ps picosecond picoseconds")
	add(measureOfUnit(task.Nanosecond), "ns nsec nsecs nanos nanosec nanosecond nanoseconds")
	add(measureOfUnit(task.Microsecond), "us µs μs usec usecs µsec μsec micros microsec microsecond microseconds")
	add(measureOfUnit(task.Millisecond), "ms msec msecs millis millisec millisecond milliseconds")
	add(measureOfUnit(task.Second), "s sec secs second seconds")
	add(inMinutes, "min mins minute minutes")
	add(inHours, "h hr hrs hour hours")
	add(inPercent, "% percent pct percentage percentages")
	add(inTicks, "tick ticks systicks")
	add(measure{symbol: "cycles", kind: countOfCycles, multiple: 1}, "cycle cycles cyc clk clks clocks cc")
	add(measure{symbol: "kcycles", kind: countOfCycles, multiple: 1, power: 3}, "kcycles kcyc kilocycles")
	add(measure{symbol: "Mcycles", kind: countOfCycles, multiple: 1, power: 6}, "mcycles megacycles")
	for word, power := range hertzPowers {
		symbol := strings.Repeat("k", min(power, 1)) + "Hz"
		add(measure{symbol: symbol, kind: rateInHertz, multiple: 1, power: power}, word)
	}
	for word := range strings.FieldsSeq(foreignUnits) {
		add(foreign(word), word)
	}
	return index
}

// wordSet holds words in lower case.
type wordSet map[string]bool

func setOf(words string) wordSet {
	set := wordSet{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

func (s wordSet) hasAny(words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return s[word] })
}

var (
	wordPattern = pattern(`\pL+|\d+|[%‰]`)
	// camelHump matches the start of a word, as in "periodMs".
	camelHump = pattern(`(\p{Ll}{2})(\p{Lu})`)
	// unitFillers stand beside a unit and do not change it, as in "in CPU cycles" or "% of period".
	unitFillers = setOf("in of the cpu core clock processor os rtos kernel system period t unit units")
)

// wordsOf returns the words and numbers of a text, in lower case.
func wordsOf(text string) []string {
	return wordPattern().FindAllString(strings.ToLower(camelHump().ReplaceAllString(text, "$1 $2")), -1)
}

// parseMeasure reads text that must be a unit, such as "ms" or "CPU cycles".
func parseMeasure(text string) measure {
	if text == "" {
		return measure{}
	}
	if known, ok := measureOfWord[strings.ToLower(text)]; ok {
		return known
	}
	words := slices.DeleteFunc(wordsOf(text), func(word string) bool { return unitFillers[word] })
	if len(words) == 1 && !strings.ContainsAny(text, "/*^-+<>?~") {
		if known, ok := measureOfWord[words[0]]; ok {
			return known
		}
	}
	return foreign(text)
}

// cutMeasure splits a cell such as "1.5e3 us" into its number and what follows that.
func cutMeasure(cell string) (number string, own measure) {
	if isDigits(cell) {
		return cell, measure{}
	}
	end := strings.LastIndexAny(cell, "0123456789") + 1
	if end == 0 {
		return cell, measure{}
	}
	if strings.HasPrefix(cell[end:], ".") {
		end++
	}
	return cell[:end], parseMeasure(strings.TrimFunc(cell[end:], unicode.IsSpace))
}
