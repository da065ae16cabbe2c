package mcsched

import (
	"context"

	"mcsched/internal/certificate"
	"mcsched/internal/study/certify"
)

// A certificate of version 1 charges a latency or a section for a narrower kernel than that of
// docs/overheads.md. docs/certificates.md, "Version 1 with overheads", says what becomes of it.

const narrowerKernel = "no job uses up its LO budget while it masks interrupts, and no interrupt is held up " +
	"by more than one of a section, the timer's latency and a context switch, or is still waiting at the mode switch"

// forTodaysKernel judges such a certificate again, once it is seen to be valid. demanded says that
// the caller asked for overheads, which a conditional proof does not cover.
func (v Verification) forTodaysKernel(ctx context.Context, c *certificate.Certificate, demanded bool) Verification {
	set, claimed := certify.Claimed(c)
	options := Options{Time: v.TimeModel, Tick: claimed.Tick, Overheads: Overheads(claimed.Overheads)}

	// Certify returns only what the checker has confirmed.
	if result, err := Check(ctx, set, options); err == nil {
		if _, err := Certify(ctx, set, options, result); err == nil {
			return v
		}
	}

	const remedy = "Prove the set again."
	run, err := Simulate(ctx, set, options, SimulateOptions{Pattern: Worst})
	switch {
	case err == nil && run.Verdict == Misses:
		return v.refused(reasonInvalid, "The certificate is of version 1, and holds only if %s. "+
			"Otherwise its deadlines can miss. %s", narrowerKernel, remedy)
	case demanded:
		return v.refused(reasonMismatch, "The certificate does not cover the overheads demanded: "+
			"it is of version 1, and holds only if %s. %s", narrowerKernel, remedy)
	}
	v.Message += " It is of version 1, and holds only if " + narrowerKernel + ". " + remedy
	return v
}
