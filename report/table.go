package report

import (
	"html"
	"html/template"
	"strconv"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/task"
)

// This file writes tables as HTML. A template would take longer over their cells than the analysis does.

// escape makes any text fit for an element or a quoted attribute.
func escape(text string) string { return html.EscapeString(plaintext.Terminal(text)) }

// markup is HTML in the making.
type markup struct{ strings.Builder }

// add takes parts that are markup already.
func (m *markup) add(parts ...string) {
	for _, part := range parts {
		m.WriteString(part)
	}
}

// attribute adds one, unless its value is empty.
func (m *markup) attribute(name, value string) {
	if value != "" {
		m.add(" ", name, `="`, escape(value), `"`)
	}
}

func (m *markup) html() template.HTML { return template.HTML(m.String()) }

// rowsOnASheet is about as many as one holds. A table with more is printed in columns.
const rowsOnASheet = 40

// plainTable returns nothing for a table without rows.
func plainTable(t terminal.Table) template.HTML {
	if len(t.Rows) == 0 {
		return ""
	}
	var m markup
	addRow := func(open, end string, cells []string) {
		m.add("\n<tr>")
		for k, text := range cells {
			m.add(open)
			if k >= t.Labels {
				m.attribute("class", "number")
			}
			m.add(">", escape(text), end)
		}
		m.add("</tr>")
	}
	class := "scroll"
	if len(t.Rows) > rowsOnASheet {
		class += " many"
	}
	m.add(`<div class="`, class, `"><table><thead>`)
	addRow(`<th scope="col"`, "</th>", t.Header)
	m.add("</thead><tbody>")
	for _, row := range t.Rows {
		addRow("<td", "</td>", row)
	}
	m.add("</tbody></table></div>")
	return m.html()
}

// cell is one of a table that can be sorted.
type cell struct {
	// text is empty if there is no value. The note stands below it.
	text, note string
	// value is what sort.js compares, as a number. Without one it compares the text.
	value string
	class string
	// bar is the width of one behind the text, as a percentage.
	bar string
}

func timeCell(t task.Time) cell {
	if !t.Given() {
		return cell{}
	}
	return cell{text: plaintext.Time(t), value: t.In(task.Tick).Number()}
}

func countCell(count int) cell { return cell{text: strconv.Itoa(count), value: strconv.Itoa(count)} }

// textCell takes one of a terminal's table.
func textCell(text string) cell {
	if text == none {
		return cell{}
	}
	return cell{text: text}
}

// orderedBy gives a cell that has text the value of a time.
func (c cell) orderedBy(t task.Time) cell {
	if c.text != "" {
		c.value = timeCell(t).value
	}
	return c
}

func (m *markup) addCell(tag, columnClass string, c cell) {
	m.add("<", tag)
	if tag == "th" {
		m.attribute("scope", "row")
	}
	if c.text == "" {
		c.text, c.class = none, "absent"
	}
	m.attribute("class", strings.TrimSpace(columnClass+" "+c.class))
	m.attribute("data-value", c.value)
	if c.bar != "" {
		m.attribute("style", "--bar:"+c.bar)
	}
	m.add(">", escape(c.text))
	if c.note != "" {
		m.add(" <small>", escape(c.note), "</small>")
	}
	m.add("</", tag, ">")
}

// approximate returns a time in seconds or ticks, for drawing and for percentages.
func approximate(t task.Time) float64 {
	value, _ := strconv.ParseFloat(t.In(task.Tick).Number(), 64) // Number is always valid.
	return value
}
