package task

import (
	"math"
	"math/big"
	"strings"
	"testing"
	"time"
)

func TestParseTime(t *testing.T) {
	for text, want := range map[string]string{
		"1.2ms":                     "1.2ms",
		" 10e-6 s ":                 "0.00001s",
		"08":                        "8",
		"5.0":                       "5",
		".5US":                      "0.5us",
		"3 µs":                      "3us",
		"+1E3":                      "1000",
		"0ms":                       "0ms",
		"0e999999999":               "0",
		"9223372036854775807":       "9223372036854775807",
		"0.12345678901234567890123": "0.12345678901234567890123",
		"12345678901234567890123ns": "12345678901234567890123ns",
	} {
		got, err := ParseTime(text)
		if err != nil || got.String() != want {
			t.Errorf("ParseTime(%q) = %v, %v; want %s", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"":                       "decimal number",
		"-1":                     "negative",
		"NaN":                    "decimal number",
		"inf":                    "decimal number",
		"1e999999999":            "out of range",
		"1e-999999999":           "out of range",
		"1,5":                    "decimal number",
		"1.2.3":                  "decimal number",
		"0x10":                   "decimal number",
		"5 min":                  "unknown unit",
		"1e":                     "unknown unit",
		strings.Repeat("1", 200): "at most 100",
	} {
		got, err := ParseTime(text)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("ParseTime(%q) = %v, %v; want an error about %q", text, got, err, want)
		}
	}
}

func TestConstructors(t *testing.T) {
	if FromDuration(1500*time.Microsecond).In(Millisecond) != MustParseTime("1.5ms") {
		t.Error("equal durations differ")
	}
	if Ticks(1200) != MustParseTime("1.2e3") {
		t.Error("equal times differ")
	}
	if got := Ticks(math.MinInt64).String(); got != "-9223372036854775808" {
		t.Errorf("got %s", got)
	}
	if (Time{}).Given() || !Ticks(0).Given() {
		t.Error("a time of zero must differ from none")
	}
}

func FuzzParseTime(f *testing.F) {
	for _, seed := range []string{"1.2ms", "0", "1e-29", "99999999999999999999.5", "1e999999999", "10e-6 s"} {
		f.Add(seed, "1200us")
	}
	f.Fuzz(func(t *testing.T, text, otherText string) {
		parsed, err := ParseTime(text)
		if err != nil {
			return
		}
		if again, err := ParseTime(parsed.String()); again != parsed {
			t.Fatalf("%q prints as %q, which reads as %v, %v", text, parsed, again, err)
		}
		if parsed.Positive() && strings.Trim(text, "0123456789.e+-") == "" {
			if want, ok := new(big.Rat).SetString(text); !ok || want.Cmp(parsed.Rat()) != 0 {
				t.Fatalf("%q reads as %v, want %v", text, parsed, want)
			}
		}
		other, err := ParseTime(otherText)
		if err == nil && parsed.Compare(other) != parsed.Rat().Cmp(other.Rat()) {
			t.Fatalf("%v compares with %v as %d", parsed, other, parsed.Compare(other))
		}
	})
}
