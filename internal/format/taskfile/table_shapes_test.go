package taskfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestHeadersOfSeveralRows(t *testing.T) {
	const want = "a:HI:10ms:8ms:1us:2us"
	for _, header := range []string{
		"Task,Level,Period (ms),Deadline (ms),WCET (us),\n,,,,LO,HI",
		",,Timing (ms),,Execution (us),\nname,level,period,deadline,wcet_lo,wcet_hi",
		",,,,WCET [us],\nname,level,T (ms),D (ms),LO,HI",
		"Task,Level,Period (ms),D (ms),Execution (us),\n,,T,,LO,HI",
		",,Period (ms),Deadline (ms),,\nname,level,,,clo (us),chi (us)",
		",,ms,,us,\nname,level,period,deadline,clo,chi",
		"Task,Criticality,Timing in ms,,WCET in us,\n,,period,deadline,low,high",
		"Task,Criticality,Period,Deadline,WCET,\nname,level,T,D,C(LO),C(HI)\nunit,-,ms,ms,us,us",
		",,,,LO mode,HI mode\nname,level,period (ms),deadline (ms),WCET (us),WCET (us)",
		"name,level,period,deadline,clo,chi\n#,,ms,ms,us,us",
		"Project,Rover (draft),,,,\nname,level,period (ms),deadline (ms),clo (us),chi (us)",
		"WCET unit,us,,,,\nname,level,period (ms),deadline (ms),clo,chi",
	} {
		for _, separator := range []string{",", ";", "\t"} {
			input := strings.ReplaceAll(header+"\na,HI,10,8,1,2\n", ",", separator)
			readCase{input: input, want: want}.check(t)
		}
	}
	for _, c := range []readCase{
		{input: "name,period,wcet\n,minutes,s\na,2,30", want: "a:HI:120s::30s:30s"},
		{input: "name,period,wcet\n,ms,%\na,10,30", want: "a:HI:10ms::3ms:3ms"},
		{input: "name,period,wcet\n,ms,furlongs\na,10,3", says: "furlongs"},
		{input: ",ms,furlongs\nname,period,wcet\na,10,3", says: "furlongs"},
		{input: ",,Execution (furlongs)\nname,period,wcet\na,10,3", says: "furlongs"},
		{input: "name,period (ms),wcet (ms)\n,us,ms\na,10,3", says: "ms and us"},
		{input: "name,period,WCET,\n,,min,max\na,10,3,4", says: "range"},
		{input: ",,,Jitter\nname,period,wcet,output\na,10,3,4", says: "outside the model"},
		{input: "name,period,wcet\na,tbd,tbd\nb,10,3", says: "not numeric"},
		{input: "period,wcet\ntbd,tbd\n10ms,3ms", says: "not numeric"},
		{input: "name,period,wcet,unit\na,,,ms\nb,10,3,ms", says: "missing period"},
		{input: "period,wcet,owner\n,,me\n10,3,you", says: "missing period"},
		{input: ",us,ms\n# checked\nname,period,wcet\na,900,3", want: "a:HI:900us::3ms:3ms"},
		{input: "      us      ms\nname  period  wcet\na     900     3", want: "a:HI:900us::3ms:3ms"},
		{input: "name,period,wcet\n#us,ms\na,900,3", says: "not understood"},
		{input: "name,period,wcet\na,,\nb,10,3", says: "missing period"},
		{input: "Periods in us;WCETs in ms\nwcet;period\n1;5000", want: "task1:HI:5000us::1ms:1ms"},
		{input: "# wcet in us and period in ms\nperiod wcet\n10 3", want: "task1:HI:10ms::3us:3us"},
		{input: "period,wcet\n10,3\n\"# wcet in us, period in ms\",\n", want: "task1:HI:10ms::3us:3us"},
		{
			input:   "name,cycle,cost\n,ms,us\na,10,3",
			options: Options{Columns: map[string]string{"period": "cycle", "wcet": "cost"}},
			want:    "a:HI:10ms::3us:3us",
		},
		{
			input:   "name,period,wcet,jitter\n,ms,ms,us\na,10,3,1",
			options: Options{Ignore: []string{"jitter"}},
			want:    "a:HI:10ms::3ms:3ms",
		},
	} {
		c.check(t)
	}
}

func TestErrorValuesAreNoComments(t *testing.T) {
	const table = "name,period,wcet\na,10,6\n"
	for value := range strings.FieldsSeq("#REF! #N/A #NV #BEZUG! #¡REF! #¿NOMBRE? #ССЫЛКА! " +
		"#Н/Д #N/D #DIV/0! #ODKAZ! #HIÁNYZIK #PUUTTUU #BAŞV! #Δ/Υ #ZAHL!") {
		for _, row := range []string{"%[1]s,%[1]s,%[1]s", "%s,10,2", "%s,,"} {
			readCase{input: table + fmt.Sprintf(row, value), says: "input:3: \"" + value}.check(t)
		}
	}
	readCase{input: table + "#####,10,#####", says: "spreadsheet's error"}.check(t)
	readCase{input: "#REF!,#REF!,#REF!\n" + table, says: "spreadsheet's error"}.check(t)
	readCase{input: "period,wcet,#REF!\n10,6,2", says: "spreadsheet's error"}.check(t)
	readCase{input: table + "#TODO!\n########\n#NOTES,,\n# Why?,,", want: "a:HI:10::6:6"}.check(t)
}

func tableOf(t *testing.T, input string) *table {
	t.Helper()
	source, err := Open(strings.NewReader(input), Options{})
	if err != nil {
		t.Fatal(err)
	}
	entry, _ := source.Next()
	got, err := entry.toTable()
	if err != nil {
		t.Fatalf("%q: %v", input, err)
	}
	return got
}

func TestDirectiveSurvivesASpreadsheet(t *testing.T) {
	const directive = "mcsched: period=1,5; wcet=2, 3"
	for _, input := range []string{
		"# " + directive + "\nperiod,wcet\n5,1",
		"# " + directive + ",,\r\nperiod,wcet,name\r\n5,1,a",
		`"# ` + directive + `";;` + "\nperiod;wcet;name\n5;1;a",
		"# " + directive + "\nperiod wcet\n5 1",
		"period,wcet\n5,1\n# " + directive,
		sheetOf([][]any{{"# " + directive}, {"period", "wcet"}, {5, 1}}),
	} {
		got := tableOf(t, input)
		if !slices.Equal(got.comments, []string{directive}) || len(got.rows) != 1 || got.leftOut != nil {
			t.Errorf("%.80q: comments %q, %d rows, left out %q", input, got.comments, len(got.rows), got.leftOut)
		}
	}
}

func TestWhatIsLeftOut(t *testing.T) {
	for input, want := range map[string]string{
		"# kept\nperiod,wcet\n5,1":                       "",
		"Rover\nperiod,wcet\n5,1":                        "title rows",
		"period,wcet\n5,1\n# 6,1":                        "comments below the header",
		`[{"period":5,"wcet":1}] // one`:                 "comments",
		"tasks: # one\n- {period: 5, wcet: 1}":           "comments",
		`[[{"period":5,"wcet":1}],[{"T":5,"wcet":1}]]`:   "other task sets",
		`[{"name":"http://a/*b*/","period":5,"wcet":1}]`: "",
	} {
		if got := strings.Join(tableOf(t, input).leftOut, ", "); got != want {
			t.Errorf("%q: got %q, want %q", input, got, want)
		}
	}
}

func TestJSONAndYAMLShapes(t *testing.T) {
	const want = "a:HI:10:5:2:2"
	const task = `{"name":"a","period":10,"deadline":5,"wcet":2}`
	const yamlTask = "tasks:\n- name: a\n  period: 10\n  wcet: 2\n"
	for _, input := range []string{
		"// tasks\n/* of a\nrover */ {\"tasks\": [" + task + ",],} # end",
		`{"threads":[` + task + `],"format_version":1.00}`,
		`{"system":{"owner":"x","tasks":[` + task + `]}}`,
		`{"threads":{"a":{"period":10,"deadline":5,"wcet":2}}}`,
		`[{"tasks":[` + task + `]}]`,
		`[{"name":"a","timing":{"period":10,"deadline":5,"wcet":2}}]`,
		yamlTask + "  &d deadline: 5",
		yamlTask + "  !!str deadline: 5",
		yamlTask + "  ? deadline\n  : 5",
		yamlTask + "  <<: [{deadline: 5}, {deadline: 9}]",
		yamlTask + "  !!merge <<: {deadline: 5}",
		"label: &k deadline\n" + yamlTask + "  *k : 5",
		"tasks:\n- &d deadline: 5\n  name: a\n  period: 10\n  wcet: 2",
		"%YAML 1.2\n---\n---\n" + yamlTask + "  deadline: 5\n...\n# end\n---\n",
		strings.ReplaceAll(yamlTask, "\n", "\r") + "  deadline: 5",
	} {
		readCase{input: input, want: want}.check(t)
	}

	nested := `[{"period":10,"wcet":2,"timing":{"output":{"jitter":1}}}]`
	for _, c := range []readCase{
		{input: `[{"level":"HI","period":10,"wcet":{"hi":4,"lo":2}}]`, want: "task1:HI:10::2:4"},
		{input: `[{"period":{"value":1,"unit":"s"},"wcet":"2ms"}]`, want: "task1:HI:1s::2ms:2ms"},
		{input: `[{"level":"HI","period":"10ms","wcet_%":[10,20]}]`, want: "task1:HI:10ms::1ms:2ms"},
		{input: "tasks:\n- period: !ms 10\n  wcet: !us 2", want: "task1:HI:10ms::2us:2us"},
		{input: "tasks:\n- period: 10 # ms\n  wcet: 2 # us", want: "task1:HI:10ms::2us:2us"},
		{input: "[{\n\"period\": 10, // ms\n\"wcet\": 2 /* us */\n}]", want: "task1:HI:10ms::2us:2us"},
		{input: "format_version,period,wcet\n1.0,10,2", want: "task1:HI:10::2:2"},
		{input: nested, says: `"timing.output.jitter"`},
		{input: nested, options: Options{Ignore: []string{"timing"}}, want: "task1:HI:10::2:2"},
		{input: nested, options: Options{Ignore: []string{"timing.output"}}, want: "task1:HI:10::2:2"},
		{input: `{"kernel":{"overhead":3},"tasks":[` + task + `]}`, says: `"kernel.overhead"`},
		{input: `[{"period":10,"wcet":[1,2],"wcet_hi":9}]`, says: "as both"},
		{input: yamlTask + "  &w wcet: 9", says: "invalid YAML"},
		{input: yamlTask + "  <<: deadline", says: "can merge only keys"},
		{input: `{"hard":[` + task + `],"soft":[` + task + `]}`, says: "both hold tasks"},
		{input: `{"interrupts":[` + task + `]}`, says: "no tasks"},
		{input: `{"apps":[{"tasks":[` + task + `]},{"tasks":[` + task + `]}]}`, says: "several lists of tasks"},
		{input: `{"unit":"ms","system":{"unit":"us","tasks":[` + task + `]}}`, says: `"unit" is both`},
		{input: "[\n" + task + " /* open\n]", says: "input:2: invalid JSON"},
		{input: yamlTask + "---\n---\n" + yamlTask, says: "input:7: a second task set"},
		{input: yamlTask + "---\nb: [1", says: "input:6: invalid YAML"},
	} {
		c.check(t)
	}
}

func TestListsOfSetsAreBatches(t *testing.T) {
	const a, b = `[{"T":5,"C":1}]`, `[{"T":9,"C":2}]`
	const plain = "task1:HI:5::1:1, task1:HI:9::2:2"
	const inMs = "task1:HI:5ms::1ms:1ms, task1:HI:9ms::2ms:2ms"
	for input, want := range map[string]string{
		`[{"tasks":` + a + `},{"tasks":` + b + `}]`:                           plain,
		`[` + a + `,` + b + `]`:                                               plain,
		`{"taskset":` + a + "}\n" + `{"taskset":` + b + "} // two\n":          plain,
		`{"unit":"ms","task_sets":[{"tasks":` + a + `},{"tasks":` + b + `}]}`: inMs,
		"tasks: " + a + "\n---\n---\ntasks: " + b:                             plain,
		"tasks: " + a + "\n...\ntasks: " + b:                                  plain,
		"# all times in ms\n- tasks: " + a + "\n- tasks: " + b:                inMs,
		"tasks: " + a + "\n---\n# all times in ms\ntasks: " + b:               "task1:HI:5::1:1, task1:HI:9ms::2ms:2ms",
		"tasks: " + a + "\n---\nstray text":                                   "task1:HI:5::1:1, error on line 3",
		`[{"tasks":` + a + "},\n" + `{"T":9,"C":2}]`:                          "task1:HI:5::1:1, error on line 2",
	} {
		source, err := Open(strings.NewReader(input), Options{})
		if err != nil {
			t.Fatal(err)
		}
		var sets []string
		for entry, ok := source.Next(); ok; entry, ok = source.Next() {
			if file, err := entry.Parse(); err != nil {
				sets = append(sets, fmt.Sprint("error on line ", asError(err).Line))
			} else {
				sets = append(sets, summary(file))
			}
		}
		if got := strings.Join(sets, ", "); got != want || !source.Batch() {
			t.Errorf("%q: got %s, want a batch of %s", input, got, want)
		}
	}
}

func TestSimSo(t *testing.T) {
	file := func(simulation, scheduler, second string) string {
		return fmt.Sprintf(`<simulation %s><sched class="simso.schedulers.%s"/><tasks>`+
			`<task name="a" period="10" deadline="10" WCET="3" abort_on_miss="yes" list_activation_dates="1,2"/>`+
			`%s</tasks></simulation>`, simulation, scheduler, second)
	}
	sporadic := func(budget, dates string) string {
		return file("", "EDF", fmt.Sprintf(`<task name="b" task_type="Sporadic" period="8" deadline="30" `+
			`WCET=%q list_activation_dates=%q/>`, budget, dates))
	}
	waiving := func(key string) Options { return Options{Ignore: []string{key}} }
	const a = "a:HI:10ms:10ms:3ms:3ms"
	for _, c := range []readCase{
		{input: file(`etm="wcet" penalty_preemption="9"`, "EDF_mono", ""), options: Options{Strict: true}, want: a},
		{input: file(`etm="acet"`, "EDF", ""), want: a, says: "the verdict is for the WCET"},
		{input: file(`etm="fixedpenalty" penalty_preemption="0"`, "EDF", ""), want: a},
		{input: file(`etm="fixedpenalty"`, "EDF", ""), says: `penalty_preemption="100000"`},
		{input: file(`etm="fixedpenalty"`, "EDF", ""), options: waiving("penalty_preemption"), want: a, says: "Waived"},
		{input: file(`use_wcet="no"`, "EDF", ""), says: `etm="cache"`},
		{input: file(`etm="cache"`, "EDF", ""), options: waiving("etm"), want: a, says: "Waived"},
		{input: file("", "RM", ""), want: a, says: `"RM", is not judged`},
		{input: file("", "NP_EDF", ""), says: "does not preempt"},
		{input: file("", "NP_EDF", ""), options: waiving("scheduler"), want: a, says: "Waived"},
		{input: sporadic("2", "0, 20"), want: a + " b:HI:8ms:30ms:2ms:2ms"},
		{input: sporadic("2", ""), want: a + " b:HI:8ms:30ms:2ms:2ms"},
		{input: sporadic("2", "24.5, 0, 20"), want: a + " b:HI:4.5ms:30ms:2ms:2ms"},
		{input: sporadic("9", "0, 20"), want: a + " b:HI:20ms:30ms:9ms:9ms"},
		{input: sporadic("9", "7"), want: a + " b:HI:30ms:30ms:9ms:9ms"},
		{input: sporadic("9", ""), says: "listed dates"},
		{input: sporadic("2", "5, 6"), says: "listed dates"},
		{input: sporadic("2", "5, 5"), says: "listed dates"},
		{input: sporadic("2", "5, soon"), says: "invalid date"},
		{input: sporadic("2", "5, 6"), options: waiving(datesKey), want: a + " b:HI:8ms:30ms:2ms:2ms", says: "Waived"},
	} {
		c.check(t)
	}

	read, err := ReadOne(strings.NewReader(file("", "RM", "")), Options{})
	if err != nil || !slices.Equal(read.Set.Unused, []string{"scheduler"}) {
		t.Errorf("the scheduler is not named beside the verdict: %+v, %v", read, err)
	}
}
