package certify

import (
	"errors"
	"fmt"
	"math/big"

	"mcsched/internal/certificate"
	"mcsched/internal/overhead"
	"mcsched/task"
)

// ErrUnit is within the error for a demand that cannot be compared with the certificate's times.
var ErrUnit = errors.New("give it a unit if the tasks have one, and none otherwise")

// scale compares a demanded time with one of the certificate's.
type scale struct {
	unit  task.Unit
	hertz int64 // of the timer, if the certificate counts its ticks
}

func scaleOf(c *certificate.Certificate, e *certificate.Export) scale {
	if e == nil {
		return scale{unit: c.Unit}
	}
	return scale{hertz: e.ClockHertz}
}

// count returns a demanded time as a number of the certificate's units.
func (s scale) count(t task.Time) (*big.Rat, error) {
	needsUnit := s.unit != task.Tick || s.hertz > 0
	if t.Positive() && needsUnit != (t.Unit() != task.Tick) {
		return nil, fmt.Errorf("%s cannot be compared with the certificate's times; %w", t, ErrUnit)
	}
	count := toNumber(t, s.unit).Rat()
	return count.Mul(count, big.NewRat(max(1, s.hertz), 1)), nil
}

// CoversOverheads returns nil if the certificate holds for overheads as large as those demanded.
func CoversOverheads(c *certificate.Certificate, e *certificate.Export, demanded task.Overheads) error {
	covered := fromOverheads(c.Overheads, task.Tick)
	if e != nil {
		covered = fromOverheads(e.Declared, task.Tick)
	}
	most := overhead.Fields(&covered)
	for k, field := range overhead.Fields(&demanded) {
		count, err := scaleOf(c, e).count(*field.Time)
		if err != nil {
			return err
		}
		if most[k].Time.Rat().Cmp(count) < 0 {
			return fmt.Errorf("its %s is less than %s", field.Words(), field.Time)
		}
	}
	return nil
}

// CoversTick returns nil if the certificate holds for events on multiples of a tick.
func CoversTick(c *certificate.Certificate, e *certificate.Export, tick task.Time) error {
	count, err := scaleOf(c, e).count(tick)
	if err != nil || c.TimeModel != "discrete" {
		return err
	}
	if !count.Quo(count, c.Tick.Rat()).IsInt() {
		return fmt.Errorf("it is for discrete time, and %s is no multiple of its tick", tick)
	}
	return nil
}
