package taskfile

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"unicode"
)

const generalFormat = "General"

// builtInFormat returns a format that means what a numbered one does (ECMA-376, part 1, 18.8.30).
func builtInFormat(id int) string {
	switch {
	case id == 9, id == 10, id == 67, id == 68:
		return "0%"
	case id == 21:
		return "h:mm:ss"
	case id == 45, id == 47:
		return "mm:ss"
	case id == 46:
		return "[h]:mm:ss"
	case id == 20:
		return "h:mm"
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 50 <= id && id <= 58, 71 <= id && id <= 81:
		return "yyyy-mm-dd"
	}
	return generalFormat
}

// numberFormat is a cell's format, such as `[<1000]0" us";0.0," ms"`.
type numberFormat struct {
	code     string
	sections []formatSection
}

// formatSection is the part of a format for some of the values.
type formatSection struct {
	// comparison and bound are its condition, if it has one.
	comparison string
	bound      float64
	// before and after are the text around the digits.
	before, after string
	hasDigits     bool
	isForText     bool
	// splitsDigits says that text stands among the digits, as in `0"."000`.
	splitsDigits bool
	// Each comma after the digits divides by 1000: scaled counts those before the point.
	thousands, scaled int
	percents          int // each multiplies by 100
	// clock holds the fields of a date or time, such as "[h]", "m" and "s".
	clock []string
}

var (
	// formatToken matches quoted text, an escape, padding, brackets, a keyword, an exponent,
	// a fraction's bar and denominator, or else one character.
	formatToken     = pattern(`(?is)"[^"]*"?|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|e[+-]|/[\d?#]+|.`)
	formatCondition = pattern(`^\[(<=|>=|<>|<|>|=)\s*([^\]]+)\]$`)
	elapsedField    = pattern(`^\[(h+|m+|s+)\]$`)
	// currencyText captures the text in "[$µs-409]".
	currencyText = pattern(`^\[\$([^\]-]*)`)
)

func parseFormat(code string) numberFormat {
	format := numberFormat{code: code, sections: make([]formatSection, 1)}
	for _, token := range formatToken().FindAllString(code, -1) {
		if token == ";" {
			format.sections = append(format.sections, formatSection{})
		} else {
			format.sections[len(format.sections)-1].add(token)
		}
	}
	return format
}

func (s *formatSection) add(token string) {
	lower := strings.ToLower(token)
	isClockField := len(token) == 1 && strings.Contains("ymdhsebga", lower) || lower == "am/pm" || lower == "a/p"
	switch {
	case token[0] == '"':
		s.addText(strings.Trim(token, `"`))
	case token[0] == '\\':
		s.addText(token[1:])
	case token[0] == '_' || token[0] == '*':
	case token[0] == '[':
		s.addBrackets(token)
	case isClockField && !s.hasDigits: // After digits, as in "0.0 ms", the letters can only be a unit.
		s.clock = append(s.clock, lower)
	case token == "@":
		s.isForText = true
		s.hasDigits = true
	case lower == "general", token == "0", token == "#", token == "?":
		s.splitsDigits = s.splitsDigits || strings.TrimFunc(s.after, isDigitGrouping) != ""
		s.hasDigits = true
		s.thousands = 0 // Between digits, a comma only groups them.
	case token == "," && s.hasDigits:
		s.thousands++
	case token == ".":
		s.hasDigits = s.hasDigits || s.clock == nil
		s.scaled += s.thousands // "0,.0" divides as "0.0," does.
		s.thousands = 0
	case token == "%":
		s.percents++
		s.addText(token)
	case lower == "e+", lower == "e-", token[0] == '/' && len(token) > 1 && s.after == "":
	default:
		s.addText(token)
	}
}

func isDigitGrouping(r rune) bool { return unicode.IsSpace(r) || r == '\'' || r == '’' }

func (s *formatSection) addText(text string) {
	switch {
	case !s.hasDigits:
		s.before += text
	case s.after != "" || strings.TrimFunc(text, isDigitGrouping) != "":
		s.after += text
	}
}

// addBrackets passes over colours and locales.
func (s *formatSection) addBrackets(token string) {
	if match := formatCondition().FindStringSubmatch(token); match != nil {
		s.comparison = match[1]
		s.bound, _ = strconv.ParseFloat(match[2], 64)
	}
	if lower := strings.ToLower(token); elapsedField().MatchString(lower) {
		s.clock = append(s.clock, lower)
	}
	if match := currencyText().FindStringSubmatch(token); match != nil {
		s.addText(match[1])
	}
}

func (s formatSection) admits(value float64) bool {
	return strings.Contains(s.comparison, "<") && value < s.bound ||
		strings.Contains(s.comparison, ">") && value > s.bound ||
		strings.Contains(s.comparison, "=") && value == s.bound
}

// sectionFor returns the section that shows a value. Without conditions, they are for positive
// values, negative ones and zero, and the last takes what is left.
func (f numberFormat) sectionFor(value float64) (section formatSection, ok bool) {
	const positive, negative, zero = 0, 1, 2
	sections := atMost(f.sections, zero+1)
	if len(sections) > 1 && sections[len(sections)-1].isForText {
		sections = sections[:len(sections)-1]
	}
	for i, s := range sections {
		switch {
		case s.comparison != "":
			if s.admits(value) {
				return s, true
			}
		case i == len(sections)-1, i == negative && value < 0:
			return s, true
		case i == positive && (value > 0 || value == 0 && len(sections) <= zero):
			return s, true
		}
	}
	return formatSection{}, false
}

// unit returns the text around the digits, without the marks that only dress a number.
func (s formatSection) unit() string {
	const dressing = "()[]+-: \u00A0\u202F"
	return strings.TrimSpace(strings.Trim(s.before, dressing) + " " + strings.Trim(s.after, dressing))
}

// textUnit returns the unit that the format shows beside a number that was typed as text.
func (f numberFormat) textUnit() string {
	if last := f.sections[len(f.sections)-1]; last.isForText {
		return last.unit()
	}
	return ""
}

// read returns the value that a stored one stands for, and its unit. An error says what the format does.
func (f numberFormat) read(stored float64) (value float64, unit string, err error) {
	const thousand, percent = 1000, 100
	s, ok := f.sectionFor(stored)
	unit = s.unit()
	thousands := s.thousands + s.scaled
	switch {
	case !ok:
		return 0, "", errors.New("does not say how to show the value")
	case s.clock != nil:
		return s.readClock(stored)
	case !s.hasDigits && (stored == 0 || unit == ""):
		return stored, "", nil
	case !s.hasDigits || s.splitsDigits || strings.ContainsAny(unit, "0123456789"):
		return 0, "", errors.New("shows another value than the one stored")
	case thousands > 0 && unit == "":
		return 0, "", errors.New("divides the value by 1000 and shows no unit")
	}
	return stored * math.Pow(percent, float64(s.percents)) / math.Pow(thousand, float64(thousands)), unit, nil
}

const (
	secondsInDay = 24 * 60 * 60
	// durationDigits leaves out the noise of a fraction of a day that was stored to 15 digits.
	durationDigits = 12
)

// readClock reads a duration, which is stored in days. It must show whole: 10 shows as "00:00" under "mm:ss".
func (s formatSection) readClock(days float64) (seconds float64, unit string, err error) {
	limits := map[string]float64{"h": secondsInDay, "m": 60 * 60, "s": 60}
	limit := 0.0
	showsSeconds := false
	for _, field := range s.clock {
		showsSeconds = showsSeconds || strings.Contains(field, "s")
		switch {
		case field[0] == '[':
			limit = math.Inf(1)
		case limits[field] == 0:
			return 0, "", errors.New("shows a date or a time of day")
		}
		limit = max(limit, limits[field])
	}
	seconds, _ = strconv.ParseFloat(strconv.FormatFloat(days*secondsInDay, 'g', durationDigits, 64), 64)
	if !showsSeconds || seconds >= limit {
		return 0, "", errors.New("shows a date or a time of day") // "1:30" may be meant as minutes and seconds.
	}
	return seconds, "s", nil
}
