package exact

import (
	"strings"

	"mcsched/task"
)

// hertzPowers gives each unit of a clock as a power of ten.
var hertzPowers = map[string]int{"hz": 0, "khz": 3, "mhz": 6, "ghz": 9}

// Hertz returns a clock's frequency as a bare number. It reports false unless digits is
// a positive decimal number and unit, in any case, is Hz, kHz, MHz or GHz.
func Hertz(digits, unit string) (hertz task.Time, ok bool) {
	power, isKnown := hertzPowers[strings.ToLower(unit)]
	number, err := task.ParseTime(digits) // It reads any exact decimal number.
	if err != nil || !isKnown || !number.Positive() || number.Unit() != task.Tick {
		return task.Time{}, false
	}
	return number.Shift(power), true
}
