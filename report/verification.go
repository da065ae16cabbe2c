package report

import (
	"fmt"
	"io"
	"strings"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
)

func writeVerification(w io.Writer, v mcsched.Verification) {
	fmt.Fprintf(w, "%s (certificate, %s time)%s\n",
		v.Verdict, plaintext.Terminal(string(v.TimeModel)), terminal.Ignoring(v.Unused))
	terminal.Paragraph(w, v.Message)
	if len(v.Processors) > 1 {
		writeVerifiedProcessors(w, v)
	}
	terminal.List(w, "Assumptions", v.Assumptions)
}

// writeVerifiedProcessors says which tasks the certificate has on each processor, and what holds of them.
func writeVerifiedProcessors(w io.Writer, v mcsched.Verification) {
	tasks := map[string][]string{}
	for _, t := range v.Tasks {
		tasks[t.Processor] = append(tasks[t.Processor], t.Name)
	}
	for _, own := range v.Processors {
		writeProcessorHeading(w, own.Name, own.Verdict)
		terminal.Paragraph(w, "Tasks: "+strings.Join(tasks[own.Name], ", ")+".")
		terminal.Paragraph(w, own.Message)
	}
}
