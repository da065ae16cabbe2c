package mcsched

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"mcsched/internal/certificate"
	"mcsched/internal/engine"
	"mcsched/internal/format/charset"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/study/certify"
	"mcsched/task"
)

// maxCertificateBytes is far more than [Certify] writes for the largest set.
const maxCertificateBytes = 256 << 20

// ErrNotCertificate is within the error that [Verify] returns for malformed input.
var ErrNotCertificate = errors.New("not a certificate of at most 256 MiB")

// Certify returns a certificate: a proof, in JSON, that [Verify] can confirm without
// trusting any analysis. The result must be [Schedulable] with virtual deadlines,
// for this set and these options. docs/certificates.md gives the format.
func Certify(ctx context.Context, set task.Set, options Options, result Result) ([]byte, error) {
	if result.Verdict != Schedulable || !result.hasDeadlines() {
		return nil, errors.New("a certificate is for virtual deadlines that were proved; use the default algorithm")
	}
	proved := Options{
		Time:      result.TimeModel,
		Tick:      result.Tick.Time,
		Overheads: options.Overheads,
		Effort:    options.Effort,
	}
	g, err := proved.prepare(result.Apply(set), engine.Checker)
	if err != nil {
		return nil, err
	}
	c, err := certify.Make(ctx, g, result.Unit)
	if err != nil {
		return nil, err
	}
	c.Assumptions = result.Assumptions
	return certify.Encode(c)
}

// VerifyOptions say what else a certificate must show. With the zero value it need
// only prove its own claim.
type VerifyOptions struct {
	// Set, if not nil, is what the certificate must be about: the same names, levels and
	// times, and the same virtual deadlines if the set has any.
	Set *task.Set
	// SetName stands for that set in the message.
	SetName string
}

// Verification is the checker's answer. Its JSON form is what "mcsched verify --json" prints.
type Verification struct {
	FormatVersion int `json:"format_version"`
	// Verdict is Schedulable only if the certificate proves its claim, and otherwise NotProven.
	Verdict Verdict `json:"verdict"`
	// Reason is "certificate-invalid" or "certificate-mismatch", with NotProven.
	Reason string `json:"reason,omitempty"`
	// Message is for people, and may be reworded in any release.
	Message   string    `json:"message"`
	TimeModel TimeModel `json:"time_model"`
	// Assumptions lists what the checker relied on, and then the writer's notes, which it cannot check.
	Assumptions []string `json:"assumptions,omitempty"`
}

// Verify confirms a certificate with a small checker that shares nothing with the
// analyses. An error means that it is malformed, or that the set is bad.
func Verify(r io.Reader, options VerifyOptions) (Verification, error) {
	c, err := readCertificate(r)
	if err != nil {
		return Verification{}, fmt.Errorf("%w: %w; make one with mcsched.Certify", ErrNotCertificate, err)
	}
	v := Verification{
		FormatVersion: FormatVersion,
		Verdict:       Schedulable,
		TimeModel:     TimeModel(c.TimeModel),
		Assumptions:   reliedOn(c),
		Message: fmt.Sprintf("The certificate proves its %s schedulable with the virtual deadlines that it states.",
			plaintext.Count(len(c.Tasks), "task")),
	}
	if err := c.Check(); err != nil {
		return v.refused("certificate-invalid", "The certificate does not prove its claim: %v.", err), nil
	}
	if options.Set == nil {
		return v, nil
	}

	// A set with a feature that a certificate cannot state must not match by its other values.
	if err := engine.Checker.Admit(*options.Set, task.Overheads{}); err != nil {
		return Verification{}, err
	}
	name := cmp.Or(options.SetName, "the set")
	if err := certify.Matches(c, *options.Set); err != nil {
		return v.refused("certificate-mismatch", "The certificate is not about %s: %v.", name, err), nil
	}
	v.Message += " They are those of " + name + "."
	return v, nil
}

func (v Verification) refused(reason, format string, arguments ...any) Verification {
	v.Verdict = NotProven
	v.Reason = reason
	v.Message = fmt.Sprintf(format, arguments...)
	return v
}

func readCertificate(r io.Reader) (*certificate.Certificate, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxCertificateBytes))
	if err != nil {
		return nil, err
	}
	text, err := charset.ToUTF8(data)
	if err != nil {
		return nil, err
	}
	return certificate.Parse(text)
}

func reliedOn(c *certificate.Certificate) []string {
	o := c.Overheads
	assumptions := []string{fmt.Sprintf("Checked with these overheads, in %s: "+
		"context switch %s, release %s, timer latency %s, mode switch %s, non-preemptive %s.", c.Unit,
		o.ContextSwitch.Number(), o.Release.Number(), o.TimerLatency.Number(), o.ModeSwitch.Number(),
		o.NonPreemptive.Number())}
	if TimeModel(c.TimeModel) == Discrete {
		assumptions = append(assumptions,
			fmt.Sprintf("Every release and completion falls on a multiple of %s %s.", c.Tick, c.Unit))
	}
	for _, note := range c.Assumptions {
		assumptions = append(assumptions, "Noted by its writer: "+note)
	}
	return assumptions
}
