package mcsched_test

import (
	"context"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"mcsched"
	"mcsched/experiment"
	"mcsched/task"
)

func TestEveryInputIsReadAsWindowsSavesIt(t *testing.T) {
	set := task.Set{Tasks: []task.Task{{
		Name:        "räte",
		Criticality: task.LO,
		Period:      task.Of(10, task.Millisecond),
		BudgetLO:    task.Of(2, task.Millisecond),
	}}}
	result, err := mcsched.Analyze(context.Background(), set, mcsched.Options{})
	if err != nil {
		t.Fatal(err)
	}
	certificate, err := mcsched.Certify(context.Background(), set, mcsched.Options{}, result)
	if err != nil {
		t.Fatal(err)
	}

	for _, e := range []encoding.Encoding{
		unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		charmap.Windows1252,
	} {
		saved := func(text string) *strings.Reader {
			text, _ = e.NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
			return strings.NewReader(text)
		}
		v, err := mcsched.Verify(saved(string(certificate)), mcsched.VerifyOptions{Set: &set})
		if err != nil || v.Verdict != mcsched.Schedulable {
			t.Errorf("%v: the certificate gives %+v, %v", e, v, err)
		}
		s, err := mcsched.ReadScenario(saved(`{"jobs":[{"task":"räte","release":0,"execution":2}]}` + "\n"))
		if err != nil || s.Jobs[0].Task != "räte" {
			t.Errorf("%v: the scenario gives %+v, %v", e, s, err)
		}
		x, err := experiment.Read(saved("sets: 7\n# größer\nseed: 3\n"))
		if err != nil || x.Sets != 7 || x.Seed != 3 {
			t.Errorf("%v: the experiment gives %+v, %v", e, x, err)
		}
	}
}
