package terminal

import (
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"mcsched/internal/format/plaintext"
)

var (
	// markup matches what Markdown would act on. An underscore within a word is only itself.
	markup = regexp.MustCompile("[\\\\`*\\[\\]|~$]|\\b_+|_+\\b")
	// htmlStart matches the start of a tag or an entity, and so leaves "A < B" alone.
	htmlStart = regexp.MustCompile(`[<&][A-Za-z/!?#]`)
)

// Literal keeps text from acting in Markdown.
func Literal(content string) string {
	content = markup.ReplaceAllStringFunc(plaintext.Terminal(content), func(marks string) string {
		return `\` + strings.Join(strings.Split(marks, ""), `\`)
	})
	return htmlStart.ReplaceAllString(content, `\$0`)
}

// WriteMarkdown writes the table below an empty line, so that it reads both as it is and as Markdown.
func (t Table) WriteMarkdown(w io.Writer) {
	const leastWidth = len("--:")
	widths := make([]int, len(t.Header))
	var rows [][]string
	for _, cells := range append([][]string{t.Header}, t.Rows...) {
		row := make([]string, len(cells))
		for i, cell := range cells {
			row[i] = Literal(cell)
			widths[i] = max(widths[i], leastWidth, text.StringWidth(row[i]))
		}
		rows = append(rows, row)
	}
	rule := make([]string, len(widths))
	for i, width := range widths {
		rule[i] = strings.Repeat("-", width-1) + ":"
		if i < t.Labels {
			rule[i] = strings.Repeat("-", width)
		}
	}

	fmt.Fprintln(w)
	for _, row := range append([][]string{rows[0], rule}, rows[1:]...) {
		for i, cell := range row {
			padding := strings.Repeat(" ", widths[i]-text.StringWidth(cell))
			row[i] = padding + cell
			if i < t.Labels {
				row[i] = cell + padding
			}
		}
		fmt.Fprintf(w, "| %s |\n", strings.Join(row, " | "))
	}
}
