package plaintext

import (
	"strings"
	"testing"
	"unicode"

	"github.com/go-json-experiment/json/v1"
	"pgregory.net/rapid"

	"mcsched/internal/testsets/seeded"
	"mcsched/task"
)

func TestMain(m *testing.M) { seeded.Main(m) }

func TestWording(t *testing.T) {
	timeOf := func(text string) string { return Time(task.MustParseTime(text)) }
	for _, c := range []struct{ got, want string }{
		{Terminal("räte 制御"), "räte 制御"},
		{Terminal("a\x1b[2J\n"), `a\x1b[2J\n`},
		{Terminal("\u202E\u2028\uFFFF"), `\u202e\u2028\uffff`},

		{JSON("a \"b\"\n"), `"a \"b\"\n"`},

		{Cell(""), ""},
		{Cell("a=1"), "a=1"},
		{Cell("=1+1"), "'=1+1"},
		{Cell("#1"), "'#1"},
		{Cell("'a"), "''a"},
		{FromCell("'a"), "'a"},

		{timeOf("1500"), "1500"},
		{timeOf("0ms"), "0"},
		{timeOf("1000us"), "1 ms"},
		{timeOf("0.999ms"), "999 us"},
		{timeOf("0.5ns"), "0.5 ns"},
		{timeOf("7200000ms"), "7200 s"},

		{Count(0, "task"), "0 tasks"},
		{Count(1, "task"), "1 task"},
		{Count(int64(2), "job"), "2 jobs"},

		{Names([]string{"a", "b c"}), `"a", "b c"`},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestTerminalLeavesNoControlCharacter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shown := Terminal(rapid.String().Draw(t, "text"))
		if strings.ContainsFunc(shown, unicode.IsControl) {
			t.Fatalf("got %q", shown)
		}
	})
}

func TestFromCellUndoesCell(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[=+@#'a\t-]{0,4}`).Draw(t, "text")
		if got := FromCell(Cell(text)); got != text {
			t.Fatalf("%q comes back as %q", text, got)
		}
	})
}

func TestJSONAgreesWithTheEncoderOnEveryCharacter(t *testing.T) {
	for r := range rune(0x2100) { // beyond the line separator, which is escaped
		text := "a" + string(r)
		if want, _ := json.Marshal(text); JSON(text) != string(want) {
			t.Errorf("%q gives %s, not %s", text, JSON(text), want)
		}
	}
}
