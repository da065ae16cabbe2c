package mcsched

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"mcsched/internal/certificate"
	"mcsched/internal/engine"
	"mcsched/internal/study/certify"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// Certify returns a certificate: a proof, in JSON, that [Verify] can confirm without
// trusting any analysis. The result must be [Schedulable] with virtual deadlines,
// for this set and these options. With several processors it is one certificate, which
// holds a proof for each. docs/certificates.md gives the format.
func Certify(ctx context.Context, set task.Set, options Options, result Result) ([]byte, error) {
	if result.Verdict != Schedulable {
		return nil, fmt.Errorf("a certificate proves only that a set is schedulable, and the verdict is %.20q; "+
			"certify a result that is schedulable", result.Verdict)
	}
	set = result.Apply(set)
	if processors.Several(set) {
		return certifyEach(ctx, set, options, result)
	}
	c, err := certifyOne(ctx, set, options, result)
	if err != nil {
		return nil, err
	}
	return certify.Encode(c)
}

// certifyOne takes one processor's tasks, which have the result's virtual deadlines.
func certifyOne(ctx context.Context, set task.Set, options Options, result Result) (*certificate.Certificate, error) {
	hasJobs := slices.ContainsFunc(set.Tasks, func(t task.Task) bool { return !t.Interrupt })
	if hasJobs && !result.hasDeadlines() {
		return nil, errors.New("a certificate is for virtual deadlines that were proved, " +
			"not for fixed priorities; use the default algorithm or test")
	}
	proved := Options{
		Time:      result.TimeModel,
		Tick:      result.Tick.Time,
		Overheads: options.For(set).Overheads,
		Effort:    options.Effort,
	}
	g, err := proved.prepare(set, engine.Checker)
	if err != nil {
		return nil, err
	}
	c, err := certify.Make(ctx, g, result.Unit)
	if err != nil {
		return nil, err
	}
	c.Assumptions = slices.Concat(result.Assumptions, result.Rules)
	return c, nil
}

func certifyEach(ctx context.Context, set task.Set, options Options, result Result) ([]byte, error) {
	proofs, err := processors.Each(set, options.Workers, func(part task.Set) (*certificate.Certificate, error) {
		k := slices.IndexFunc(result.Processors, func(own Result) bool { return own.Name == part.Name })
		if k < 0 {
			return nil, errors.New("the result is not about it; certify the set that was analysed")
		}
		return certifyOne(ctx, part, options, result.Processors[k])
	})
	if err != nil {
		return nil, err
	}
	return certify.EncodeSystem(set.Name, proofs)
}
