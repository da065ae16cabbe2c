package export

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"mcsched/task"
)

// formatVersion is that of the generated files.
const formatVersion = 2

const (
	// maxIdentifier keeps an identifier within the 63 characters that C99 tells apart.
	maxIdentifier = 40
	// These keep a line within the 4095 characters that C99 promises, even if every byte is escaped.
	maxNameBytes    = 200
	maxCommentBytes = 500
)

func (t *Table) header() []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "/* Written by mcsched export. Do not edit: certificate.json proves these values, in %s time.\n",
		t.Result.TimeModel)
	for _, assumption := range t.Result.Assumptions {
		fmt.Fprintf(&out, " * - %s\n", comment(assumption))
	}
	out.WriteString(" */\n#ifndef MCSCHED_TASKS_H\n#define MCSCHED_TASKS_H\n\n")
	fmt.Fprintf(&out, "#define MCSCHED_FORMAT_VERSION %d\n", formatVersion)
	fmt.Fprintf(&out, "#define MCSCHED_CLOCK_HZ %d\n", t.target.timer.Hertz)
	fmt.Fprintf(&out, "#define MCSCHED_TIMER_BITS %d\n", t.target.timer.Bits)
	fmt.Fprintf(&out, "#define MCSCHED_TASK_COUNT %d\n", len(t.Set.Tasks))
	if t.NoSwitch {
		out.WriteString("#define MCSCHED_NO_SWITCH 1 /* No job can cause a switch, so none is dropped. */\n")
	}
	t.writeKernel(&out)
	if t.folder != "" {
		t.writeProcessor(&out)
	}
	out.WriteString("\nenum {\n")
	for i, identifier := range identifiers(t.Set) {
		fmt.Fprintf(&out, "    %s = %d,\n", identifier, i)
	}
	out.WriteString("};\n\n#endif\n")
	return out.Bytes()
}

func (t *Table) writeKernel(out *bytes.Buffer) {
	define := func(name string, ticks task.Time) { fmt.Fprintf(out, "#define MCSCHED_%s %su\n", name, ticks.Number()) }
	k := t.target.kernel
	out.WriteString("\n/* The overheads as declared, in ticks. */\n")
	define("CONTEXT_SWITCH", k.Declared.ContextSwitch)
	define("RELEASE_COST", k.Declared.Release)
	define("TIMER_LATENCY", k.Declared.TimerLatency)
	define("MODE_SWITCH", k.Declared.ModeSwitch)
	define("NON_PREEMPTIVE", k.Declared.NonPreemptive)
	define("UNACCOUNTED", k.Unaccounted)
	out.WriteString("\n/* The grace is for the dispatcher. The slack is in every budget of the table. */\n")
	define("GRACE", k.Grace)
	define("SWITCH_GRACE", k.SwitchGrace)
	define("SLACK", k.Slack)
}

const sourceHead = `/* Written by mcsched export. Do not edit. */
#include "mcsched.h"

const mcsched_task mcsched_tasks[MCSCHED_TASK_COUNT] = {
    /* name, hi, period, deadline, virtual_deadline, budget_lo, budget_hi */
`

func (t *Table) source() []byte {
	out := bytes.NewBufferString(sourceHead)
	if t.NoSwitch {
		out.WriteString("    /* No switch: each budget_lo is the task's largest budget, so nothing is dropped. */\n")
	}
	for i, row := range t.Set.Tasks {
		virtual := t.Result.Tasks[i].VirtualDeadline.Time
		fmt.Fprintf(out, "    {%s, %t, %su, %su, %su, %su, %su},\n", literal(row.Name), row.Criticality == task.HI,
			row.Period, row.Deadline, virtual, row.BudgetLO, row.BudgetHI)
	}
	out.WriteString("};\n")
	return out.Bytes()
}

var notIdentifier = regexp.MustCompile(`[^A-Z0-9]+`)

// identifiers returns a different C identifier for each task.
func identifiers(set task.Set) []string {
	names := make([]string, len(set.Tasks))
	taken := map[string]bool{}
	for i := range names {
		stem := notIdentifier.ReplaceAllString(strings.ToUpper(set.TaskName(i)), "_")
		stem = strings.Trim(stem, "_")
		stem = stem[:min(len(stem), maxIdentifier)]
		if stem == "" || taken[stem] {
			stem += fmt.Sprint("__", i) // No other stem has two underscores in a row.
		}
		taken[stem] = true
		names[i] = "MCSCHED_ID_" + stem
	}
	return names
}

// literal escapes every byte that could end the string or start a trigraph.
func literal(text string) string {
	text = strings.ToValidUTF8(text[:min(len(text), maxNameBytes)], "")
	var out strings.Builder
	for _, c := range []byte(text) {
		if !printable(rune(c)) || strings.IndexByte(`"\?`, c) >= 0 {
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
		if !printable(r) || strings.ContainsRune(`*\?`, r) {
			return '_'
		}
		return r
	}, text[:min(len(text), maxCommentBytes)])
}

func printable(r rune) bool { return ' ' <= r && r <= '~' }
