package generate

import (
	"errors"
	"fmt"
	"math/big"

	"mcsched/task"
)

// maxRecipeTime is nearly three hours in nanoseconds, and well within model.MaxTime.
const maxRecipeTime = 1e13

// reader turns settings into numbers. It remembers the first fault, and gives the
// least value allowed in place of a faulty one, so that reading can go on.
type reader struct {
	settings Settings
	unit     task.Unit
	cores    int // zero if not given
	err      error
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *reader) require(holds bool, remedy string) {
	if !holds {
		r.fail(errors.New("the recipe cannot be met: " + remedy))
	}
}

func (r *reader) ratio(key string, low, high Ratio) Ratio {
	return Ratio(r.read(key, numberFormat{
		unit:   task.Tick,
		places: ratioPlaces,
		low:    int64(low),
		high:   int64(high),
		advice: fmt.Sprintf("a number from %g to %g, with at most six places",
			float64(low)/float64(One), float64(high)/float64(One)),
	}))
}

func (r *reader) count(key string, low, high int64) Time {
	return Time(r.read(key, numberFormat{
		unit:   task.Tick,
		low:    low,
		high:   high,
		advice: fmt.Sprintf("a whole number from %d to %d", low, high),
	}))
}

// time returns a time as a count of the reader's unit.
func (r *reader) time(key string) Time {
	if r.unit == task.Tick {
		return r.count(key, 1, maxBarePeriod)
	}
	return Time(r.read(key, numberFormat{
		unit:   r.unit,
		places: -r.unit.Exponent(),
		low:    1,
		high:   maxRecipeTime,
		advice: fmt.Sprintf("a whole number of %s, from 1 to 1e13", r.unit),
	}))
}

func (r *reader) read(key string, format numberFormat) int64 {
	text := r.settings[key]
	value, ok := format.parse(text)
	if !ok {
		r.fail(fmt.Errorf("%s is %.40q; use %s", key, text, format.advice))
		return format.low
	}
	return value
}

// numberFormat says that a value times 10^places must be whole, and from low to high.
type numberFormat struct {
	// unit is that of a bare number. If it is task.Tick, the value may have no other.
	unit      task.Unit
	places    int
	low, high int64
	// advice says the same in words.
	advice string
}

// parse returns the value times 10^places.
func (f numberFormat) parse(text string) (int64, bool) {
	t, err := task.ParseTimeIn(text, f.unit)
	if err != nil {
		return 0, false
	}
	value := t.Shift(f.places).Rat()
	unitsAgree := (t.Unit() == task.Tick) == (f.unit == task.Tick)
	inRange := value.Cmp(big.NewRat(f.low, 1)) >= 0 && value.Cmp(big.NewRat(f.high, 1)) <= 0
	if !unitsAgree || !value.IsInt() || !inRange {
		return 0, false
	}
	return value.Num().Int64(), true
}
