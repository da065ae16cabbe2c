package taskfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mcsched/task"
)

// summary lists each task as name:level:period:deadline:lo:hi:virtual, or under moreLevelsKeys.
// Any degraded service follows, as >budget/period.
func summary(f *File) string {
	var tasks []string
	d := f.draft("csv")
	for i, t := range f.Set.Tasks {
		tasks = append(tasks, strings.TrimRight(strings.Join(d.record(i), ":"), ":"))
		if t.DegradedBudget.Given() || t.DegradedPeriod.Given() {
			tasks[i] += fmt.Sprintf(">%s/%s", t.DegradedBudget, t.DegradedPeriod)
		}
	}
	return strings.Join(tasks, " ")
}

type readCase struct {
	input   string
	options Options
	// want is the summary; says is part of a note, or of the error if want is empty.
	want, says string
}

func (c readCase) check(t *testing.T) {
	t.Helper()
	f, err := ReadOne(strings.NewReader(c.input), c.options)
	if c.want == "" {
		if err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%.200q: got %v, want an error with %q", c.input, err, c.says)
		} else if flag.MatchString(err.Error()) {
			t.Errorf("%.200q: %v names a flag, not an option", c.input, err)
		}
		return
	}
	if err != nil {
		t.Errorf("%.200q: %v", c.input, err)
		return
	}
	notes := strings.Join(f.Set.Notes, "\n")
	if summary(f) != c.want || !strings.Contains(notes, c.says) {
		t.Errorf("%.200q: got %s %q, want %s and a note with %q", c.input, summary(f), notes, c.want, c.says)
	}
}

var flag = regexp.MustCompile(`--[a-z]`)

var mappingCases = []readCase{
	// The example in the package comment.
	{input: "name;Period (ms);wcet\na;2,5;1", want: "a:HI:2.5ms::1ms:1ms", says: "read as decimal marks"},

	{
		input: "name,criticality,period,deadline,wcet_lo,wcet_hi\na,HI,10ms,8ms,1.2ms,3ms\nb,LO,50ms,,9ms,",
		want:  "a:HI:10ms:8ms:1.2ms:3ms b:LO:50ms::9ms",
	},
	{
		input: "\uFEFFWCET-HI, C(LO) ,T,Level\r\n\r\n3,1,08,high\r\n4,,20,LC\r\n",
		want:  "task1:HI:8::1:3 task2:LO:20::4",
	},
	{
		input: "Task Period (ms),D,WCET\n10,-1,0.5",
		want:  "task1:HI:10ms::0.5ms:0.5ms",
		says:  "the only unit that the headers name",
	},
	{input: "period (ms),wcet_us,deadline\n10,500,5", says: "unit missing"},
	{input: "period,wcet\n10ms,1", options: Options{Unit: task.Microsecond}, want: "task1:HI:10ms::1us:1us"},
	{input: "period,wcet,unit\n10,1,ms\n20,2,us", want: "task1:HI:10ms::1ms:1ms task2:HI:20us::2us:2us"},
	{input: "period (minutes),wcet\n1,1", says: "unit missing"},
	{
		input: "Freq. in Hz,wcet\n400,1ms\n3,1ms",
		want:  "task1:HI:0.0025s::1ms:1ms task2:HI:0.3333333333333333333331s::1ms:1ms",
	},
	{input: "rate,wcet\n400,1ms", says: "Hz"},
	{
		input: "period,min interarrival,wcet\n10,5,1\n10,0,1",
		want:  "task1:HI:5::1:1 task2:HI:10::1:1",
		says:  "the smaller is used",
	},
	{input: "T,wcet\nalpha,1", says: "input:2: column \"T\": the period is not numeric"},
	{input: "P,wcet\n5,1", says: "ReadOptions.Columns period"},
	{
		input:   "P,wcet\n5,1",
		options: Options{Columns: map[string]string{"period": "p"}},
		want:    "task1:HI:5::1:1",
	},
	{input: "P,T,C\n1,5,1", want: "task1:HI:5::1:1", says: `"P" is read as the priority`},
	{input: "period,wcet,dealine\n5,1,2", says: `"dealine" is unknown but looks like "deadline"`},
	{input: "period,wcet,hard deadline\n5,1,2", says: "ReadOptions.Ignore"},
	{input: "period,wcet,deadline,D\n5,1,2,3", says: `both "deadline" and "D"`},
	{
		input: "period,wcet,suspension\n5,1,0\n5,1,2",
		says:  "input:3: column \"suspension\" holds \"2\", which is outside the model",
	},
	{
		input:   "period,wcet,jitter\n5,1,2",
		options: Options{Ignore: []string{"Jitter"}},
		want:    "task1:HI:5::1:1",
		says:    "Waived",
	},
	{input: "period,wcet,interruptible\n5,1,no", says: "outside the model"},
	{input: "period,wcet,resource\n5,1,bus\n5,1,bus", says: "outside the model"},
	{
		input:   "period,wcet,resource\n5,1,core_1\n6,1,core_2",
		options: Options{Processor: "core_2"},
		want:    "task1:HI:6::1:1",
		says:    "1 of 2",
	},
	{input: "period,WCET min,WCET max\n5,1,1", want: "task1:HI:5::1:1"},
	{input: "period,WCET min,WCET max\n5,1,2", says: "range of estimates"},
	{
		input:   "period,WCET min,WCET max\n5,1,2",
		options: Options{Columns: map[string]string{"wcet": "WCET max"}},
		want:    "task1:HI:5::2:2",
	},
	{input: "period,bcet\n5,1", says: "missing budget"},
	{input: "period,wcet\n5,n/a", says: "missing budget"},
	{input: "period,wcet_lo,wcet_hi\n5,1,2", says: "no column gives the criticality"},
	{
		input: "level,period,clo,chi\n0,5,1,2\n1,5,1,1",
		want:  "task1:HI:5::1:2 task2:LO:5::1",
		says:  "only its budgets grow",
	},
	{input: "level,period,clo,chi\n0,5,1,2\n1,5,1,3", says: "ReadOptions.HILevels"},
	{
		input:   "level,period,clo,chi\n0,5,1,2\n1,5,1,3",
		options: Options{HILevels: []string{"1"}},
		want:    "task1:LO:5::1:2 task2:HI:5::1:3",
		says:    "HI budget is not used",
	},
	{input: "level,period,wcet\nA,5,1\nC,5,1", says: "ReadOptions.HILevels"},
	{
		input:   "DAL,period,wcet\nA,5,0.3\nC,5,1",
		options: Options{HILevels: []string{"a"}, HIFactor: "1.5"},
		want:    "task1:HI:5::0.3:0.45 task2:LO:5::1",
	},
	{input: "criticality,period,wcet_lo,wcet_hi\nLO,5,,0", says: "missing budget"},
	{input: "criticality,period,wcet_lo,wcet_hi\nHI,5,0,2", says: "set wcet_lo"},
	{input: "name,period,wcet\na,5,1\nb,5,1\na,5,1", says: `input:4: duplicate name "a", also on line 2`},
	{input: "period,wcet\n5,1,1", says: "uneven rows"},
	{input: "period,wcet\n\"1,500\",1", says: "ReadOptions.Decimal"},
	{input: "period,wcet\n\"1,500\",1", options: Options{Decimal: "point"}, want: "task1:HI:1500::1:1"},
	{input: "format_version,period,wcet\n2,5,1", says: "newer mcsched"},

	{
		input: `{"unit":"ms","site":7,` +
			`"tasks":[{"name":"a","criticality":"HI","period":10,"wcet":[1,"2500us"],"deadline":null}]}`,
		want: "a:HI:10ms::1ms:2500us",
		says: `Not used: "site"`,
	},
	{input: `{"tasks":{"a":{"period":5,"wcet":1}},"virtual_deadlines":[3]}`, want: "a:HI:5::1:1:3"},
	{input: "[\n{\"period\":5,\"wcet\":1},\n{\"period\":0,\"wcet\":1}]", says: "input:3:"},
	{input: `[{"period":5,"period":6,"wcet":1}]`, says: "duplicate"},
	{input: `{"cores":2,"tasks":[{"period":5,"wcet":1}]}`, says: "outside the model"},
	{input: `{"deadline":2,"tasks":[{"period":5,"wcet":1}]}`, says: "belongs in each task"},
	{input: `{"format_version":2,"tasks":[{"period":5,"wcet":1}]}`, says: "newer mcsched"},
	{input: `{"tasks":[]}`, says: "no tasks"},
	{input: `{"taks":[]}`, says: "no tasks"},
	{input: `{"tasks":[5]}`, says: "must be an object"},
	{input: `{"x":` + strings.Repeat("[", 100_000), says: "invalid JSON"},
	{input: "{\"tasks\":[]}\n{\"tasks\":[]}", says: "a second task set"},
}

func TestErrorsNameOptions(t *testing.T) {
	const input = `{"unit":"ms","tasks":[{"period":5,"wcet":1}]}`
	for says, options := range map[string]Options{
		`ReadOptions.Format "doc" is unknown`:  {Format: "doc"},
		`ReadOptions.Unit says us`:             {Unit: task.Microsecond},
		`ReadOptions.Decimal "dot" is unknown`: {Decimal: "dot"},
		`ReadOptions.Columns: "cost" is not`:   {Columns: map[string]string{"cost": "wcet"}},
		`ReadOptions.HILevels is given`:        {HILevels: []string{"A"}},
		`ReadOptions.HIFactor "0.5" is`:        {HIFactor: "0.5"},
		`ReadOptions.Processor is given`:       {Processor: "0"},
		`ReadOptions.Sheet is given`:           {Sheet: "Tasks"},
	} {
		readCase{input: input, options: options, says: says}.check(t)
	}
}

func TestMapping(t *testing.T) {
	for _, c := range mappingCases {
		c.check(t)
	}
}

// FuzzRead requires an error with a place, or a set that survives being written.
func FuzzRead(f *testing.F) {
	for _, c := range mappingCases {
		if len(c.input) < 1000 {
			f.Add(c.input)
		}
	}
	for _, c := range slices.Concat(generalCases, lockCases, priorityCases) {
		f.Add(c.input)
	}
	for _, c := range slices.Concat(serviceCases, levelCases, levelFaults, runnableCases) {
		f.Add(c.input)
	}
	for _, c := range slices.Concat(cheddarCases, rtappCases) {
		f.Add(c.input())
	}
	for _, c := range mastCases {
		f.Add(c.input())
	}
	f.Fuzz(func(t *testing.T, input string) {
		file, err := ReadOne(strings.NewReader(input), Options{})
		if err != nil {
			if _, placed := errors.AsType[*Error](err); !placed {
				t.Fatalf("%v has no place", err)
			}
			return
		}
		times := func(f *File) (all string) {
			for i := range f.Set.Tasks {
				unnamed := task.Set{Tasks: []task.Task{f.Set.Tasks[i]}}
				unnamed.Tasks[0].Name = ""
				all += meaningOf(unnamed, 0, levelsOf(f.Set))
			}
			return all
		}
		file.unused = nil
		file.settings = nil
		for i := range file.Set.Tasks {
			file.Set.Tasks[i].Name = fmt.Sprint(i, "x", file.Set.Tasks[i].Name)
		}
		for _, format := range []string{"csv", "json"} {
			written := file.Encode(format)
			again, err := ReadOne(strings.NewReader(string(written)), Options{Format: format})
			if err != nil || times(again) != times(file) {
				t.Fatalf("wrote %q, which reads as %v, %v", written, again, err)
			}
		}
	})
}
