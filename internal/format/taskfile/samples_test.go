package taskfile

import (
	"math/big"
	"os"
	"strings"
	"testing"

	"mcsched/task"
)

// eachSample reads each file of an archive, in which a line "-- NAME --" starts one.
func eachSample(t *testing.T, archive string, check func(t *testing.T, read func(Options) (*File, error))) {
	t.Helper()
	data, err := os.ReadFile("testdata/" + archive)
	if err != nil {
		t.Fatal(err)
	}
	text := "\n" + strings.ReplaceAll(string(data), "\r\n", "\n")
	for _, sample := range strings.Split(text, "\n-- ")[1:] {
		name, content, _ := strings.Cut(sample, " --\n")
		read := func(options Options) (*File, error) {
			options.Name = name
			options.Format = FormatOf(name)
			return ReadOne(strings.NewReader(content), options)
		}
		t.Run(name, func(t *testing.T) { check(t, read) })
	}
}

func isOverloaded(f *File) bool {
	load := new(big.Rat)
	for _, t := range f.Set.Tasks {
		load.Add(load, new(big.Rat).Quo(t.BudgetLO.Rat(), t.Period.Rat()))
	}
	return load.Cmp(big.NewRat(1, 1)) > 0 || isDelayedTooLong(f.Set)
}

// isDelayedTooLong reports whether jitter and blocking leave some job no time for its budget.
func isDelayedTooLong(set task.Set) bool {
	for i, t := range set.Tasks {
		blocking := t.Blocking
		for k, other := range set.Tasks {
			if held := longestHold(other); k != i && held.Compare(blocking) > 0 {
				blocking = held
			}
		}
		needed := new(big.Rat).Add(t.BudgetLO.Rat(), t.Jitter.Rat())
		if needed.Add(needed, blocking.Rat()).Cmp(t.Deadline.Or(t.Period).Rat()) > 0 {
			return true
		}
	}
	return false
}

// longestHold returns the longest that a task keeps the processor from any other.
func longestHold(t task.Task) task.Time {
	if t.NonPreemptive || t.Interrupt {
		return t.BudgetLO
	}
	return t.NonPreemptiveStretch
}

func TestAwkwardFilesAreRefusedOrOverloaded(t *testing.T) {
	eachSample(t, "awkward.txt", func(t *testing.T, read func(Options) (*File, error)) {
		if f, err := read(Options{}); err == nil && !isOverloaded(f) {
			t.Errorf("read as %s", summary(f))
		}
	})
}

func TestDoubtsStandBesideTheVerdict(t *testing.T) {
	eachSample(t, "doubtful.txt", func(t *testing.T, read func(Options) (*File, error)) {
		if f, err := read(Options{}); err != nil || len(f.Set.Unused) == 0 {
			t.Errorf("nothing is named; the error is %v", err)
		}
		if _, err := read(Options{Strict: true}); err == nil {
			t.Error("Strict allows it")
		}
	})
}

func TestOrdinaryFilesAreRead(t *testing.T) {
	eachSample(t, "ordinary.txt", func(t *testing.T, read func(Options) (*File, error)) {
		if f, err := read(Options{}); err != nil || isOverloaded(f) {
			t.Errorf("it is refused or overloaded; the error is %v", err)
		}
	})
}

func TestMinMayBeAMinimum(t *testing.T) {
	const doubtful = "may mean minutes or minimum"
	checkAll(t, []readCase{
		{input: "Period (min),wcet (s)\n2,1", says: doubtful},
		{input: "Period (min),wcet (s)\n2,1", options: mapped("period", "Period (min)"), says: doubtful},
		{input: "period,wcet\nmin,s\n2,1", says: doubtful},
		{input: "period,wcet (ms)\n10 min,1\n20,1", says: doubtful},
		{input: "Period (minutes),wcet (s)\n2,1", want: "task1:HI:120s::1s:1s"},
		{input: "Period in min,wcet (s)\n2,1", want: "task1:HI:120s::1s:1s"},
		{input: "period,wcet\n2 min,1s", want: "task1:HI:120s::1s:1s"},
		{input: "Period (min),wcet (min)\n2,1", want: "task1:HI:120s::60s:60s"},
		{input: "Period (h),Deadline (min),wcet (s)\n1,2,1", want: "task1:HI:3600s:120s:1s:1s"},
		{input: "Period (min),wcet\n2,1", options: mapped("period", "Period (min)"), want: "task1:HI:2::1:1"},
	})
}

func TestNestedKeysGiveUnits(t *testing.T) {
	const tasks = `,"tasks":[{"period":10,"wcet":2}]}`
	checkAll(t, []readCase{
		{input: `{"meta":{"unit":"ms"}` + tasks, want: "task1:HI:10ms::2ms:2ms", says: `the key "meta.unit"`},
		{input: `{"units":{"period":"ms","wcet":"us"}` + tasks, want: "task1:HI:10ms::2us:2us"},
		{input: `{"unit":"us","meta":{"unit":"ms"}` + tasks, says: "units disagree"},
		{input: `{"watchdog":{"unit":"s"}` + tasks, want: "task1:HI:10::2:2", says: "Not used"},
	})
}

func TestSharesAreNotTakenTwiceWhenWrittenBack(t *testing.T) {
	for _, input := range []string{
		"# WCET in %\nperiod,wcet\n10,20",
		"# periods in cycles, WCET in kcycles\nperiod,wcet\n10000,2",
		`{"description":"WCET in %","tasks":[{"period":10,"wcet":20}]}`,
	} {
		f, err := ReadOne(strings.NewReader(input), Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, format := range []string{"csv", "json"} {
			if _, err := f.EncodeChecked(format); err != nil {
				t.Errorf("%q: %v", input, err)
			}
		}
	}
}

func TestProseThatIsTooLongToReadIsNamed(t *testing.T) {
	long := strings.Repeat("word ", maxRemarkBytes)
	for _, input := range []string{"# " + long + "\nperiod,wcet\n10,1", "period,wcet,notes\n10,1," + long} {
		readCase{input: input, want: "task1:HI:10::1:1"}.check(t)
		readCase{input: input, options: Options{Strict: true}, says: "too long to read"}.check(t)
	}
}
