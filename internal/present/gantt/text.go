package gantt

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/truth/sim"
)

const (
	textColumns = 72
	labelWidth  = 16
	// strength orders the symbols: where two fall in one column the later is shown.
	strength = " -v|^x#+=!X"
)

type strip []byte

func (s strip) put(from, to int, symbol byte) {
	for i := max(0, from); i < min(len(s), max(to, from+1)); i++ {
		if strings.IndexByte(strength, symbol) > strings.IndexByte(strength, s[i]) {
			s[i] = symbol
		}
	}
}

// WriteText draws two lines a task: what ran, and below it releases and deadlines.
func (c *Chart) WriteText(w io.Writer) {
	span, columns := c.To-c.From, textColumns
	if span <= textColumns {
		columns = int(min(6, textColumns/span) * span)
	}
	column := func(t Time) int {
		return int(float64(min(max(t, c.From), c.To)-c.From) * float64(columns) / float64(span))
	}
	strips := make([]strip, 2*len(c.Tasks)+1)
	for i := range strips {
		strips[i] = bytes.Repeat([]byte(" "), columns+1)
	}
	mode := strips[len(strips)-1]
	fill := func(s strip, e sim.Event, symbol byte) {
		if max(e.From, c.From) < min(e.To, c.To) {
			s.put(column(e.From), column(e.To), symbol)
		}
	}
	mark := func(s strip, t Time, symbol byte) {
		if c.shows(t) {
			s.put(column(t), 0, symbol)
		}
	}
	for _, e := range c.events {
		task, runs, marks := &c.Tasks[e.Task], strips[2*e.Task], strips[2*e.Task+1]
		switch {
		case e.Kind == sim.InHI:
			fill(mode, e, '=')
			mark(mode, e.From, '!')
		case e.Overrun:
			fill(runs, e, '+')
		case e.Kind == sim.Ran:
			fill(runs, e, '#')
		default:
			fill(runs, e, '-')
			mark(marks, e.From, '^')
			mark(marks, e.From+task.Virtual, 'v')
			mark(marks, e.From+task.Deadline, '|')
		}
		if e.Kind == sim.Dropped {
			mark(runs, e.To, 'x')
		}
		if e.Missed {
			mark(marks, e.From+task.Deadline, 'X')
		}
	}
	line := func(label, content string) {
		label = text.Pad(text.Snip(plaintext.Terminal(label), labelWidth, "~"), labelWidth, ' ')
		fmt.Fprintln(w, strings.TrimRight("  "+label+" "+content, " "))
	}
	fmt.Fprintln(w)
	from, to := c.text(c.From), c.text(c.To)
	line("", from+strings.Repeat(" ", max(1, columns+1-len(from)-len(to)))+to)
	line("HI mode", string(mode))
	for i, name := range c.Names {
		line(name, string(strips[2*i]))
		line("", string(strips[2*i+1]))
	}
	fmt.Fprintln(w, "  # runs   + runs past its LO budget   - waits   x dropped   ! switch")
	fmt.Fprintln(w, "  ^ release   v virtual deadline   | deadline   X missed deadline")
}
