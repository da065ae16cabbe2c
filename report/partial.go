package report

import (
	"fmt"
	"io"
	"slices"

	"mcsched"
	"mcsched/internal/present/terminal"
)

// unknown stands in a table for a figure that a stopped search did not get to.
const unknown = "unknown"

// lacks reports whether a part of an answer is absent, or may fall short, since the work was stopped.
func lacks(p *mcsched.Partial, part string) bool { return p != nil && slices.Contains(p.Missing, part) }

// partial returns the sentence that marks a partial answer, if it is one.
func partial(p *mcsched.Partial) []string {
	if p == nil {
		return nil
	}
	return []string{p.Message}
}

// writePartial comes last, since what is above may have been printed before the work was stopped.
func writePartial(w io.Writer, p *mcsched.Partial) {
	for _, sentence := range partial(p) {
		fmt.Fprintln(w)
		terminal.Paragraph(w, sentence)
	}
}

// factorOf is the cell for a factor in a part of the margins.
func factorOf(m mcsched.Margins, part string, q mcsched.Quantity) string {
	if !q.Given() && lacks(m.Partial, part) {
		return unknown
	}
	return factor(q)
}
