// Package export writes a task table in a target's timer ticks, with the C
// dispatcher beside it. What it proves is the table as the target will have it.
package export

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"mcsched"
	"mcsched/dispatcher"
	"mcsched/internal/engine/grid"
	"mcsched/internal/format/atomicfile"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/study/certify"
	"mcsched/internal/study/simulate"
	"mcsched/task"
)

// Target is a timer.
type Target struct {
	// Hertz is 0 if the set's own ticks are the timer's.
	Hertz int64
	Bits  int
}

// ParseClock reads a frequency such as "25MHz" or "32768".
func ParseClock(text string) (int64, error) {
	number := strings.TrimRight(text, "kKMGHhz ")
	places, known := map[string]int{"": 0, "hz": 0, "khz": 3, "mhz": 6, "ghz": 9}[strings.ToLower(strings.TrimSpace(text[len(number):]))]
	t, err := task.ParseTime(number)
	if hertz := t.Shift(places).Rat(); err == nil && known && t.Unit() == task.Tick && t.Positive() && hertz.IsInt() && hertz.Cmp(big.NewRat(1e12, 1)) <= 0 {
		return hertz.Num().Int64(), nil
	}
	return 0, fmt.Errorf("--clock %.40q is invalid; give a whole number of Hz, such as 32768Hz or 25MHz", text)
}

// Table is a set in timer ticks, and its verdict.
type Table struct {
	Target
	Set     task.Set
	Result  mcsched.Result
	options mcsched.Options
}

// ticks converts a time, rounding down or up.
func (t Target) ticks(value task.Time, up bool) task.Time {
	if !value.Given() {
		return value
	}
	exact := new(big.Rat).Mul(value.Rat(), big.NewRat(max(1, t.Hertz), 1))
	whole := new(big.Int).Quo(exact.Num(), exact.Denom())
	if up && !exact.IsInt() {
		whole.Add(whole, big.NewInt(1))
	}
	if !whole.IsInt64() {
		return task.Ticks(1<<63 - 1) // It fits no timer.
	}
	return task.Ticks(whole.Int64())
}

// Prepare rounds the set to the timer, the safe way, and proves it again.
func Prepare(ctx context.Context, set task.Set, options mcsched.Options, target Target) (*Table, error) {
	if (set.Unit() == task.Tick) != (target.Hertz == 0) {
		return nil, errors.New("--clock is given but the tasks have no unit; leave it out if they count timer ticks, or give --unit")
	}
	overheads, err := grid.Overheads(options.Overheads).Adopted(set)
	if err != nil {
		return nil, err
	}
	tick, err := grid.Adopt(set, "--tick", options.Tick)
	if err != nil {
		return nil, err
	}
	for _, overhead := range overheads.Fields() {
		*overhead = target.ticks(*overhead, true)
	}
	options.Overheads, options.Tick = mcsched.Overheads(overheads), target.ticks(tick, true).Or(task.Ticks(1))
	t := &Table{Target: target, options: options}
	judge, note := mcsched.Analyze, "The file gives no virtual deadlines, so a search found them."
	if simulate.HasDeadlines(set) {
		judge, note = mcsched.Check, "The file's virtual deadlines are used, rounded to timer ticks."
	}
	var first mcsched.Result
	for _, up := range []bool{false, true} { // Neither way of rounding a virtual deadline is the safe one.
		if t.Set, err = target.convert(set, up); err != nil {
			return nil, err
		}
		t.Set.Notes = append(slices.Clone(set.Notes), note, target.note())
		if t.Result, err = judge(ctx, t.Set, options); err != nil || t.Result.Verdict == mcsched.Schedulable {
			return t, err
		}
		if !up {
			first = t.Result
		}
		if !simulate.HasDeadlines(set) {
			break
		}
	}
	// A failure after rounding says nothing certain about the values as written.
	if t.Result = first; first.Verdict != mcsched.NotProven {
		t.Result.Verdict, t.Result.Reason, t.Result.Miss, t.Result.Scenario = mcsched.NotProven, "rounding-not-proven", nil, nil
	}
	t.Result.Message = "In timer ticks: " + first.Message + " If analyze or check accepts the file, use a faster --clock."
	return t, nil
}

func (t Target) note() string {
	clock := "the file's own ticks"
	if t.Hertz > 0 {
		clock = fmt.Sprintf("ticks of a %d Hz timer", t.Hertz)
	}
	return "Times are in " + clock + ": budgets and overheads rounded up, periods and deadlines down. " +
		"Readings of the timer are taken as exact, and budgets must cover all that the dispatcher charges to a job."
}

func (t Target) convert(set task.Set, virtualsUp bool) (task.Set, error) {
	converted, longest := task.Set{Name: set.Name}, task.Ticks(1<<(t.Bits-2)-1)
	for i, k := range set.Tasks {
		c := task.Task{
			Name: set.TaskName(i), Criticality: k.Criticality, Period: t.ticks(k.Period, false), Deadline: t.ticks(k.Deadline.Or(k.Period), false),
			BudgetLO: t.ticks(k.BudgetLO, true), BudgetHI: t.ticks(k.BudgetLO, true), VirtualDeadline: t.ticks(k.VirtualDeadline, virtualsUp),
		}
		if k.Criticality == task.HI {
			c.BudgetHI = t.ticks(k.BudgetHI, true)
		}
		if c.VirtualDeadline.Compare(c.Deadline) > 0 {
			c.VirtualDeadline = c.Deadline
		}
		switch {
		case !c.Period.Positive():
			return set, &task.Error{Index: i, Name: c.Name, Cause: fmt.Sprintf("the period %s is shorter than a timer tick; use a faster --clock", k.Period)}
		case c.Period.Compare(longest) > 0:
			return set, &task.Error{Index: i, Name: c.Name, Cause: fmt.Sprintf("the period is %s timer ticks, but a %d-bit timer allows %s, a quarter of its range; "+
				"use a slower --clock or more --timer-bits", c.Period, t.Bits, longest)}
		}
		converted.Tasks = append(converted.Tasks, c)
	}
	return converted, nil
}

// Write fills a folder. The table comes last, so that an interrupted export does not build.
func (t *Table) Write(ctx context.Context, folder string) error {
	proof, err := certify.Make(ctx, t.Set, t.options, t.Result)
	if err != nil {
		return err
	}
	encoded, err := certify.Encode(proof)
	if err = errors.Join(err, os.MkdirAll(filepath.Join(folder, "cortex-m3"), 0o777)); err != nil {
		return err
	}
	header := filepath.Join(folder, "mcsched_tasks.h")
	ours, _ := dispatcher.Files.ReadFile("README.md")
	title, _, _ := bytes.Cut(ours, []byte("\n"))
	if theirs, err := os.ReadFile(filepath.Join(folder, "README.md")); err == nil && !bytes.HasPrefix(theirs, title) {
		return fmt.Errorf("%s has a README.md of its own, which an export would replace; choose another --out", folder)
	}
	if err := os.Remove(header); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	err = fs.WalkDir(dispatcher.Files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := dispatcher.Files.ReadFile(path)
		return errors.Join(err, atomicfile.Write(filepath.Join(folder, strings.TrimPrefix(path, "core/")), data))
	})
	for _, file := range []struct {
		name string
		data []byte
	}{{"certificate.json", encoded}, {"mcsched_tasks.c", t.source()}, {"mcsched_tasks.h", t.header()}} {
		if err == nil {
			err = atomicfile.Write(filepath.Join(folder, file.name), file.data)
		}
	}
	return err
}

// Summary says what was written.
func (t *Table) Summary() string {
	return plaintext.Count(len(t.Set.Tasks), "task") + " and the dispatcher"
}
