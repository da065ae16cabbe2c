package export

import (
	"slices"
	"strings"
	"testing"

	"mcsched"
)

func TestAnyNameYieldsValidC(t *testing.T) {
	printedWhole := []string{
		"a b", "a-b", "A_B", "a__b", "A_B__1", // Their identifiers could collide.
		"int", "姿勢制御", "制御",
		`"); */ /* ??/`, "line\nbreak\\", // They could end a string or a comment.
	}
	others := []string{"%s\x00\x011", "9", "COUNT", strings.Repeat("x", 5000), strings.Repeat("x", 5001)}
	names := slices.Concat(printedWhole, others)
	set := lightSet(names...)
	set.Notes = names

	got := runMain(t, exported(t, set, mcsched.Options{}, Timer{Bits: 32}), `
		int i;
		for (i = 0; i < MCSCHED_TASK_COUNT; i++) {
			puts(mcsched_tasks[i].name);
		}
		return MCSCHED_ID_A_B;`)
	if !strings.HasPrefix(got, strings.Join(printedWhole, "\n")) {
		t.Errorf("the names came back as %q", got)
	}
}

func TestOneTaskOnTheNarrowestTimerYieldsValidC(t *testing.T) {
	compile(t, exported(t, lightSet("only"), mcsched.Options{}, Timer{Bits: 8}), harness)
}
