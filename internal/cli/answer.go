package cli

import (
	"bytes"
	"fmt"
	"io"

	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/format/plaintext"
	"mcsched/report"
	"mcsched/task"
)

// answer is what a command has to say about one set.
type answer struct {
	status int
	// value is what --json prints.
	value any
	// text is for a lone set, and line for one of a batch.
	text func(io.Writer) error
	line func(label string) string
	// after, if not nil, runs in input order once the answer is printed.
	after func() error
}

func newAnswer[A report.Answer](set task.Set, value A, status int) answer {
	return answer{
		status: status,
		value:  value,
		text:   func(w io.Writer) error { return report.Text(w, set, value) },
		line:   func(label string) string { return report.Line(label, value) },
	}
}

// without leaves out the start of the text, which has been printed already.
func (r answer) without(start []byte) answer {
	whole := r.text
	r.text = func(w io.Writer) error {
		var text bytes.Buffer
		if err := whole(&text); err != nil {
			return err
		}
		_, err := w.Write(bytes.TrimPrefix(text.Bytes(), start))
		return err
	}
	return r
}

// errorAnswer stands in for a bad line of a batch.
func errorAnswer(err error) answer {
	cause := withFlags(err)
	return answer{
		status: exitBadInput,
		value:  map[string]string{"error": cause},
		line:   func(label string) string { return label + ": error: " + plaintext.Terminal(cause) },
	}
}

// write writes the answer. line is its place in a batch, or 0 for a lone set.
func (r answer) write(out *bytes.Buffer, asJSON bool, line int) error {
	switch {
	case asJSON:
		return json.NewEncoder(out).Encode(r.value)
	case line == 0:
		return r.text(out)
	}
	_, err := fmt.Fprintln(out, r.line(fmt.Sprint("line ", line)))
	return err
}

// print prints the answer of a command that takes one set, and takes its status.
func (a *app) print(r answer, asJSON bool) error {
	var out bytes.Buffer
	if err := r.write(&out, asJSON, 0); err != nil {
		return err
	}
	a.status = r.status
	_, err := out.WriteTo(a.stdout)
	return err
}
