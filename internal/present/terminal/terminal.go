// Package terminal lays out paragraphs, lists and tables. A user's text cannot act on the terminal.
package terminal

import (
	"fmt"
	"io"
	"strings"

	"github.com/jedib0t/go-pretty/v6/table"
	"github.com/jedib0t/go-pretty/v6/text"

	"mcsched/internal/format/plaintext"
)

// width is where paragraphs wrap: about as wide as a table of tasks.
const width = 92

// Paragraph writes wrapped text.
func Paragraph(w io.Writer, content string) { wrap(w, "", content) }

// List writes a titled list, if it has items.
func List(w io.Writer, title string, items []string) {
	if len(items) == 0 {
		return
	}
	fmt.Fprintf(w, "\n%s\n", title)
	for _, item := range items {
		wrap(w, "  - ", item)
	}
}

// wrap writes text after a prefix, with later lines indented as far.
func wrap(w io.Writer, prefix, content string) {
	line := prefix
	for k, word := range strings.Fields(plaintext.Terminal(content)) {
		switch {
		case k == 0:
			line += word
		case text.StringWidth(line+" "+word) <= width:
			line += " " + word
		default:
			fmt.Fprintln(w, line)
			line = strings.Repeat(" ", len(prefix)) + word
		}
	}
	fmt.Fprintln(w, line)
}

// Table is a header and rows.
type Table struct {
	Header []string
	Rows   [][]string
	// Labels is how many of the first columns are aligned left. The others are aligned right.
	Labels int
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Write writes the table, below an empty line.
func (t Table) Write(w io.Writer) {
	writer := table.NewWriter()
	writer.SetStyle(plainStyle())
	writer.SetColumnConfigs(t.columns())
	for _, cells := range append([][]string{t.Header}, t.Rows...) {
		row := make(table.Row, len(cells))
		for i, cell := range cells {
			row[i] = plaintext.Terminal(cell)
		}
		writer.AppendRow(row)
	}
	fmt.Fprintln(w)
	for line := range strings.Lines(writer.Render()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
}

func plainStyle() table.Style {
	style := table.StyleDefault
	style.Options = table.OptionsNoBordersAndSeparators
	style.Format = table.FormatOptions{}
	style.Box.PaddingLeft = "  "
	style.Box.PaddingRight = ""
	return style
}

func (t Table) columns() []table.ColumnConfig {
	columns := make([]table.ColumnConfig, len(t.Header))
	for i := range columns {
		columns[i] = table.ColumnConfig{Number: i + 1, Align: text.AlignRight}
		if i < t.Labels {
			columns[i].Align = text.AlignLeft
		}
	}
	return columns
}

// Shorten cuts text to a width, and ends it in dots if it does.
func Shorten(content string, width int) string { return text.Snip(content, width, "...") }
