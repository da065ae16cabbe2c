package terminal

import (
	"strings"
	"testing"
)

func TestAListWrapsUnderItsOwnText(t *testing.T) {
	var out strings.Builder
	List(&out, "Empty", nil)
	List(&out, "Notes", []string{strings.Repeat("word ", 20) + "\x1b[2J"})
	want := "\nNotes\n  - " + strings.Repeat("word ", 16) + "word\n    word word word \\x1b[2J\n"
	if out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}

func TestATableAlignsWideCharacters(t *testing.T) {
	table := Table{Header: []string{"task", "jobs"}, Labels: 1}
	table.Add("姿勢制御", "7")
	table.Add("a\tb", "12345")
	var out strings.Builder
	table.Write(&out)
	want := `
  task       jobs
  姿勢制御      7
  a\tb      12345
`
	if out.String() != want {
		t.Errorf("got%s", &out)
	}
}
