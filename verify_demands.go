package mcsched

import (
	"errors"
	"fmt"

	"mcsched/internal/certificate"
	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/study/certify"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// This file compares one processor's proof with what [VerifyOptions] demand.

// tiedToSet compares the certificate with the options' set, if there is one.
func (v Verification) tiedToSet(
	c *certificate.Certificate, exported *certificate.Export, options VerifyOptions,
) (Verification, error) {
	if options.Set == nil {
		return v, nil
	}
	set := *options.Set
	if processors.Several(set) {
		return v.refusedForSeveral(c, options)
	}
	// A set with a feature that a certificate cannot state must not match by its other values.
	if err := engine.Checker.Admit(set, task.Overheads{}); err != nil {
		return Verification{}, err
	}
	v.Unused = set.Unused
	name := options.setName()

	matches := certify.Matches
	if options.wholeGivesDeadlines {
		matches = certify.MatchesTuned
	}
	err := matches(c, set)
	if err == nil {
		v.Message += " They are those of " + name + "."
		return v, nil
	}
	if exported != nil {
		err = certify.MatchesSource(c, exported, set)
	}
	if err != nil {
		return v.mismatched(options, err), nil
	}
	v.exported = true
	v.Message += " They were exported from " + name + describeExport(exported)
	return v, nil
}

func describeExport(e *certificate.Export) string {
	text := "."
	if e.ClockHertz > 0 {
		text = fmt.Sprintf(", for a timer of %d Hz.", e.ClockHertz)
	}
	if e.Retuned {
		text += " The export replaced that set's virtual deadlines."
	}
	return text
}

// demands returns the time model, tick and overheads that a certificate must cover.
func (o VerifyOptions) demands() (Options, error) {
	demands := Options{Time: o.Time, Tick: o.Tick, Overheads: o.Overheads}
	if o.Set == nil {
		return demands, nil
	}
	demands = demands.For(*o.Set)
	if demands.Time == "" && o.Set.ProvedWith != (task.Conditions{}) {
		demands.Time = Continuous
	}

	// A bare number is in the set's unit.
	overheads, err := grid.AdoptOverheads(*o.Set, task.Overheads(demands.Overheads))
	if err != nil {
		return demands, err
	}
	demands.Overheads = Overheads(overheads)
	demands.Tick, err = grid.Adopt(*o.Set, "Options.Tick", demands.Tick)
	return demands, err
}

func meets(c *certificate.Certificate, exported *certificate.Export, demands Options, hertz int64) error {
	switch {
	case demands.Time == Continuous && TimeModel(c.TimeModel) != Continuous:
		return errors.New("it is for discrete time, not continuous")
	case hertz != 0 && (exported == nil || exported.ClockHertz != hertz):
		return fmt.Errorf("it was not exported for a timer of %d Hz", hertz)
	}
	if demands.Tick.Given() {
		if err := certify.CoversTick(c, exported, demands.Tick); err != nil {
			return err
		}
	}
	return certify.CoversOverheads(c, exported, task.Overheads(demands.Overheads))
}
