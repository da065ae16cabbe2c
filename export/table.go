package export

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"mcsched/task"
)

// FormatVersion is that of the generated files.
const FormatVersion = 1

const (
	// maxIdentifier keeps an identifier within the 63 characters that C99 tells apart.
	maxIdentifier = 40
	maxNameBytes  = 200
)

var notIdentifier = regexp.MustCompile(`[^A-Z0-9]+`)

// identifiers returns a different C identifier for each task.
func identifiers(set task.Set) []string {
	names, taken := make([]string, len(set.Tasks)), map[string]bool{}
	for i := range names {
		stem := strings.Trim(notIdentifier.ReplaceAllString(strings.ToUpper(set.TaskName(i)), "_"), "_")
		stem = stem[:min(len(stem), maxIdentifier)]
		if stem == "" || taken[stem] {
			stem += fmt.Sprint("__", i) // No other stem has two underscores in a row.
		}
		names[i], taken[stem] = "MCSCHED_ID_"+stem, true
	}
	return names
}

// literal escapes every byte that could end the string or start a trigraph.
func literal(text string) string {
	var out strings.Builder
	for _, c := range []byte(strings.ToValidUTF8(text[:min(len(text), maxNameBytes)], "")) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' || c == '?' {
			fmt.Fprintf(&out, `\%03o`, c)
		} else {
			out.WriteByte(c)
		}
	}
	return `"` + out.String() + `"`
}

// comment keeps text from ending a comment, or joining lines.
func comment(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' || strings.ContainsRune(`*\?`, r) {
			return '_'
		}
		return r
	}, text[:min(len(text), 500)])
}

func (t *Table) header() []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "/* Written by mcsched export. Do not edit: certificate.json proves these values, in %s time.\n", t.Result.TimeModel)
	for _, assumption := range t.Result.Assumptions {
		fmt.Fprintf(&out, " * - %s\n", comment(assumption))
	}
	fmt.Fprintf(&out, " */\n#ifndef MCSCHED_TASKS_H\n#define MCSCHED_TASKS_H\n\n#define MCSCHED_FORMAT_VERSION %d\n", FormatVersion)
	fmt.Fprintf(&out, "#define MCSCHED_CLOCK_HZ %d\n#define MCSCHED_TIMER_BITS %d\n#define MCSCHED_TASK_COUNT %d\n\nenum {\n", t.Hertz, t.Bits, len(t.Set.Tasks))
	for i, identifier := range identifiers(t.Set) {
		fmt.Fprintf(&out, "    %s = %d,\n", identifier, i)
	}
	out.WriteString("};\n\n#endif\n")
	return out.Bytes()
}

func (t *Table) source() []byte {
	var out bytes.Buffer
	out.WriteString("/* Written by mcsched export. Do not edit. */\n#include \"mcsched.h\"\n\nconst mcsched_task mcsched_tasks[MCSCHED_TASK_COUNT] = {\n" +
		"    /* name, hi, period, deadline, virtual_deadline, budget_lo, budget_hi */\n")
	for i, k := range t.Set.Tasks {
		withinPeriod := func(value task.Time) task.Time { // as it was analysed
			if value.Compare(k.Period) > 0 {
				return k.Period
			}
			return value
		}
		fmt.Fprintf(&out, "    {%s, %t, %su, %su, %su, %su, %su},\n", literal(k.Name), k.Criticality == task.HI,
			k.Period, withinPeriod(k.Deadline), withinPeriod(t.Result.Tasks[i].VirtualDeadline.Time), k.BudgetLO, k.BudgetHI)
	}
	out.WriteString("};\n")
	return out.Bytes()
}
