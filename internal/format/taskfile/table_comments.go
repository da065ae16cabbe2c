package taskfile

import (
	"bytes"
	"strings"
)

// comment is one in JSON or YAML.
type comment struct {
	line int
	text string
}

// soleKey captures the key of a line that has one key and its value.
var soleKey = pattern(`^[\s{,-]*"?([\pL\d_. -]+)"?\s*:\s*[^\s:{][^:]*$`)

// newComment puts the key before a comment that follows its value, so that
// "period: 5 # ms" gives "period: ms", which says nothing of the budgets.
func newComment(line int, after, text string) comment {
	text = strings.TrimSpace(text)
	if match := soleKey().FindStringSubmatch(after); match != nil {
		text = match[1] + ": " + text
	}
	return comment{line: line, text: text}
}

// maxKeyLineBytes is how much of a line before a comment is searched for a key.
const maxKeyLineBytes = 200

// plainJSON puts spaces in place of comments and trailing commas, so that all else keeps its line.
// It changes data.
func plainJSON(data []byte, firstLine int) []comment {
	var comments []comment
	line := firstLine
	lineStart := 0
	last := -1 // the last byte that is neither white space nor in a comment
	for i := 0; i < len(data); i++ {
		switch data[i] {
		case '\n':
			line++
			lineStart = i + 1
		case ' ', '\t', '\r':
		case '"':
			i = endOfString(data, i)
			last = i
		case '/', '#':
			size := commentSize(data[i:])
			if size == 0 {
				return comments // The decoder reports it.
			}
			text := data[i : i+size]
			after := data[max(lineStart, i-maxKeyLineBytes):i]
			comments = append(comments, newComment(line, string(after), strings.Trim(string(text), "/*#")))
			line += blankOut(text)
			i += size - 1
		case ']', '}':
			if last >= 0 && data[last] == ',' {
				data[last] = ' '
			}
			last = i
		default:
			last = i
		}
	}
	return comments
}

// endOfString returns the place of the quote that closes a string, or else of the last byte.
func endOfString(data []byte, opening int) int {
	for i := opening + 1; i < len(data); i++ {
		switch data[i] {
		case '\\':
			i++
		case '"':
			return i
		}
	}
	return len(data) - 1
}

// commentSize returns the length of the comment at the start of data, or 0 if there is no whole one.
func commentSize(data []byte) int {
	if rest, ok := bytes.CutPrefix(data, []byte("/*")); ok {
		text, _, closed := bytes.Cut(rest, []byte("*/"))
		if !closed {
			return 0
		}
		return len(text) + len("/**/")
	}
	if data[0] != '#' && !bytes.HasPrefix(data, []byte("//")) {
		return 0
	}
	if end := bytes.IndexAny(data, "\r\n"); end >= 0 {
		return end
	}
	return len(data)
}

// blankOut keeps only the line ends of a text, and counts them.
func blankOut(text []byte) (lineEnds int) {
	for i, c := range text {
		if c == '\n' {
			lineEnds++
		} else {
			text[i] = ' '
		}
	}
	return lineEnds
}

// jsonAfterComments matches JSON that opens with comments.
var jsonAfterComments = pattern(`^\s*((//|#).*\s+|/\*(?s:.*?)\*/\s*)+(\[\s*)*\{\s*["/]`)

func looksLikeCommentedJSON(text []byte) bool {
	return jsonAfterComments().Match(atMost(text, yamlSniffBytes))
}
