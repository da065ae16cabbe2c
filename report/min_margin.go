package report

import (
	"io"

	"mcsched"
	"mcsched/internal/present/terminal"
)

// minMargin returns the sentence on a required margin, if there is one.
func minMargin(m *mcsched.MinMargin) []string {
	if m == nil {
		return nil
	}
	return []string{m.Message}
}

func writeMinMargin(w io.Writer, m *mcsched.MinMargin) {
	for _, sentence := range minMargin(m) {
		terminal.Paragraph(w, sentence)
	}
}
