// Package certify writes certificates. It finds the steps with the checker's own
// rules, so what it writes is what the checker accepts.
package certify

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"mcsched/internal/certificate"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/work"
	"mcsched/task"
)

// MaxBytes is the most of a certificate that is read. It is far more than is written for the largest set.
const MaxBytes = 256 << 20

// allowance is four times a test's, since the checker's rules are slower than the analysis's.
const allowance = 4_000_000_000

// Make returns the certificate for a set with its virtual deadlines, prepared for
// engine.Checker. Times are stated in the given unit.
func Make(ctx context.Context, g *grid.Grid, unit task.Unit) (*certificate.Certificate, error) {
	var stopped model.Reason
	var refusal error
	for _, way := range waysToProve(g.Problem) {
		c := claim(g, unit)
		c.FormatVersion = leastVersion(c, g.Problem)

		p := &prover{meter: work.NewMeter(ctx)}
		reason := p.meter.Within(g.Problem.Allowance(allowance), func() {
			refusal = certificate.Guard(func() { way(p, c, g.Problem) })
		})
		if reason != "" {
			stopped = reason
			continue
		}
		c.FormatVersion = leastVersion(c, g.Problem) // The evidence may need a later one.
		if refusal = cmp.Or(refusal, c.Check()); refusal == nil {
			return c, nil
		}
	}
	if stopped != "" {
		return nil, fmt.Errorf("no certificate could be made: %s", stopped)
	}
	return nil, fmt.Errorf("no certificate could be made, since the busy-window test does not cover "+
		"this verdict (%.100v); use the default algorithm", refusal)
}

// leastVersion returns the first version that can hold a certificate, so that older checkers read it.
func leastVersion(c *certificate.Certificate, p model.Problem) int {
	beyondPeriod := func(t model.Task) bool { return t.Virtual > t.Period }
	switch {
	case c.VersionOfKeys() > certificate.FirstVersion:
		return c.VersionOfKeys()
	case slices.ContainsFunc(p.Tasks, beyondPeriod):
		return certificate.GeneralVersion
	case p.Overheads.Any():
		return certificate.SecondVersion
	}
	return certificate.FirstVersion
}

// keysOnNewLines start a line in a certificate's file.
var keysOnNewLines = []string{
	"tasks", "overheads", "export", "locking_rule", "given_blocking", "assumptions", "evidence",
	"largest", "lo_mode", "hi_mode", "busy_period", "switch", "tardiness", "interrupt_busy_period",
	"later_busy_periods", "slacks",
}

// Encode writes a certificate with a line for each task and each step.
func Encode(c *certificate.Certificate) ([]byte, error) { return encodeInLines(c) }

func encodeInLines(document any) ([]byte, error) {
	data, err := json.Marshal(document, jsontext.AllowInvalidUTF8(true))
	if err != nil {
		return nil, err
	}
	// None of these patterns can stand inside a string, where its quotes would be escaped.
	for _, start := range []string{`{"name":`, `{"rule":`, `{"mode":`} {
		data = bytes.ReplaceAll(data, []byte(start), []byte("\n  "+start))
	}
	for _, key := range keysOnNewLines {
		member := `"` + key + `":`
		data = bytes.ReplaceAll(data, []byte(","+member), []byte(",\n"+member))
	}
	return append(data, '\n'), nil
}
