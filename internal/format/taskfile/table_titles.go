package taskfile

import (
	"fmt"
	"slices"
	"strings"
)

// addAbove takes a title or a comment.
func (l *layout) addAbove(r row) {
	cells, isComment := uncomment(r.cells)
	text := commentText(r.text)
	switch {
	case text == "" || len(cells) > 0 && isBlank(cells):
	case isComment:
		l.comments = append(l.comments, text)
		if !isDirective(r.text) && !l.looksLikeTask(cells) {
			l.addRemark(text)
		}
	case strings.HasPrefix(text, "sep="): // It tells a spreadsheet the separator.
		l.titles++
	default:
		l.titles++
		l.addRemark(l.titleText(r))
		l.leaveOut("title rows")
	}
}

// addRemark words a row of units that matched no columns so that none of them passes for the only one.
func (l *layout) addRemark(text string) {
	start := text[:min(len(text), maxHeaderLineBytes)] // A row of units is no longer than a header.
	words := slices.DeleteFunc(wordsOf(start), func(word string) bool { return unitLabels[word] })
	isOther := func(word string) bool { return !measureOfWord[word].given() }
	if units := slices.Compact(words); len(units) > 1 && !slices.ContainsFunc(units, isOther) {
		text = "in " + strings.Join(units, " and ")
	}
	l.remarks = append(l.remarks, text)
}

// titleText keeps the semicolon between two cells, as in "WCET unit;us", from ending a sentence.
func (l *layout) titleText(r row) string {
	if len(r.cells) > 1 && !strings.Contains(strings.Join(r.cells, ""), ";") {
		return strings.ReplaceAll(r.text, ";", ", ")
	}
	return r.text
}

func commentText(line string) string { return strings.TrimSpace(strings.TrimLeft(line, "#/ \t")) }

// isDirective reports whether a line is a comment that this program wrote for itself.
func isDirective(line string) bool {
	line = strings.TrimLeft(line, "\" \t")
	return startsComment(line) && strings.HasPrefix(commentText(line), recordMark)
}

func (l *layout) addCommentBelow(r row, cells []string) {
	if isDirective(r.text) { // Sorting the rows can move it here.
		l.comments = append(l.comments, commentText(r.text))
		return
	}
	l.leaveOut("comments below the header")
	switch {
	case !l.looksLikeTask(cells):
		l.addRemark(commentText(r.text))
	case len(l.notes) < maxCommentNotes:
		l.notes = append(l.notes, fmt.Sprintf("Line %d looks like a task, but is a comment and is left out.", r.line))
	}
}
