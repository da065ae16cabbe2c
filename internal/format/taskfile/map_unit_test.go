package taskfile

import (
	"math/big"
	"strings"
	"testing"

	"mcsched/task"
)

var (
	at100MHz      = Options{CPUClock: "100MHz"}
	withTicksOf2  = Options{TickLength: task.MustParseTime("2ms")}
	inMillisecond = Options{Unit: task.Millisecond}
)

func mapped(key, header string) Options { return Options{Columns: map[string]string{key: header}} }

func checkAll(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		c.check(t)
	}
}

func TestAUnitIsReadAnywhereInAHeader(t *testing.T) {
	for _, header := range []string{
		"WCET (us)", "WCET [µs]", "WCET {us}", "WCET <usec>", "WCET/us", "WCET / μs", "WCET in us", "WCET (in us)",
		"wcet_us", "wcetUs", "wcetus", "wcet.us", "WCET: us", "(us) WCET", "WCET（ｕｓ）", "WCET (max, us)",
		"WCET (us) max", "wcet_us_max", "Execution time in microseconds", "C_i (us)", "WCET (us) [us]",
	} {
		readCase{input: "period (ms);" + header + "\n10;300", want: "task1:HI:10ms::300us:300us"}.check(t)
	}
}

func TestAnUnknownUnitIsRefusedEvenIfItsColumnIsMapped(t *testing.T) {
	for _, header := range []string{
		"WCET (jiffies)", "WCET [fortnights]", "WCET in frames", "WCET (10 us)", "WCET (0.1ms)", "WCET x10 us",
		"WCET (% of deadline)", "WCET (ms) (us)", "wcet_slots", "WCET (‰)", "WCET (us/10)", "C (m)",
	} {
		input := "period (ms);" + header + "\n10;3"
		readCase{input: input, says: "unknown unit"}.check(t)
		readCase{input: input, options: mapped("wcet", header), says: "unknown unit"}.check(t)
	}
}

func TestUnitsAreConverted(t *testing.T) {
	checkAll(t, []readCase{
		{input: "period (h),wcet (min)\n2,1.5", want: "task1:HI:7200s::90s:90s", says: "read in hours"},
		{input: "period,wcet\n5 min,20 s", want: "task1:HI:300s::20s:20s"},
		{input: "period,wcet\n1us,500ps", want: "task1:HI:1us::0.5ns:0.5ns"},
		{input: "period,wcet\n40ms,12.5%", want: "task1:HI:40ms::5ms:5ms", says: "share of its task's period"},
		{input: "C%,T\n25,8", want: "task1:HI:8::2:2"},
		{input: "% WCET,D (% of period),rate (Hz)\n10,50,100", want: "task1:HI:0.01s:0.005s:0.001s:0.001s"},
		{input: "period;wcet\n40ms;2,5 %", want: "task1:HI:40ms::1ms:1ms"},
		{input: "period (%),wcet\n50,1", says: "a period cannot be in %"},
		{input: "level,period,wcet_lo (%),wcet_hi\nHI,100,10,20", says: "unit missing"},
		{input: "period (ms),deadline (Hz),wcet (ms)\n10,200,1", says: "only a period"},

		{input: "period (ms),wcet (cycles)\n1,2500", options: at100MHz, want: "task1:HI:1ms::25us:25us"},
		{input: "period (ms),wcet in CPU cycles\n1,2500", options: at100MHz, want: "task1:HI:1ms::25us:25us"},
		{input: "period,wcet\n1ms,3 kcycles", options: at100MHz, want: "task1:HI:1ms::30us:30us"},
		{input: "period (ms),wcet_cycles\n1,2500", says: "ReadOptions.CPUClock"},
		{input: "period (ms),wcet_cycles\n1,2500", options: inMillisecond, says: "ReadOptions.CPUClock"},
		{input: "period,wcet\n9000,25 cycles", says: "ReadOptions.CPUClock"},
		{input: "period,wcet (us)\n9000,25", options: at100MHz, says: "no column says that it counts cycles"},
		{input: "period,wcet\n1ms,1ms", options: Options{CPUClock: "168"}, says: `CPUClock "168" is invalid`},
		{input: "period (cycles),wcet (cycles)\n900,25", want: "task1:HI:900::25:25"},

		{input: "period (ticks),wcet (us)\n5,300", options: withTicksOf2, want: "task1:HI:10ms::300us:300us"},
		{input: "period,wcet (us)\n5,300", options: withTicksOf2, want: "task1:HI:10ms::300us:300us"},
		{input: "period,wcet\n5,3", says: "with a unit", options: Options{TickLength: task.Ticks(1)}},
		{input: "period (ticks),wcet (us)\n5,300", says: "ReadOptions.TickLength"},
		{input: "rate (Hz),wcet (ticks)\n5,3", says: "ReadOptions.TickLength"},
		{input: "period (ticks),wcet (cycles)\n5000,3", says: "ReadOptions.TickLength"},
		{input: `{"unit":"ms","tasks":[{"period":10,"wcet":"3 ticks"}]}`, says: "ReadOptions.TickLength"},
		{input: `{"unit":"tick","tasks":[{"period":10,"wcet_us":3}]}`, says: "ReadOptions.TickLength"},
		{input: `[{"level":"HI","period_ms":1,"wcet_cycles":[100,200]}]`, says: "ReadOptions.CPUClock"},
		{
			input:   `[{"level":"HI","period_ms":1,"wcet_cycles":[100,200]}]`,
			options: at100MHz,
			want:    "task1:HI:1ms::1us:2us",
		},
		{input: "period (ticks),wcet\n5,3", want: "task1:HI:5::3:3"},
		{input: "period (ticks),wcet (ticks)\n5,3", options: inMillisecond, want: "task1:HI:5ms::3ms:3ms"},
	})
}

func TestAMappedColumnKeepsItsUnit(t *testing.T) {
	for header, says := range map[string]string{
		"cycles": "CPUClock", "Cycle count": "CPUClock", "Ticks per job": "TickLength", "cost_tick": "TickLength",
		"exec_min": "unknown unit",
	} {
		readCase{input: "period (s)," + header + "\n100,2", options: mapped("wcet", header), says: says}.check(t)
	}
	for header, want := range map[string]string{"ms": "2ms", "exec_minute": "120s", "CPU %": "2s", "Cycle": "2s"} {
		input := "period (s)," + header + "\n100,2"
		readCase{input: input, options: mapped("wcet", header), want: "task1:HI:100s::" + want + ":" + want}.check(t)
	}
}

func TestMinAndHAreUnitsOnlyWithoutTheirCounterparts(t *testing.T) {
	byLetter := Options{Columns: map[string]string{"wcet_lo": "WCET (L)", "wcet_hi": "WCET (H)"}}
	checkAll(t, []readCase{
		{input: "period,WCET (min),WCET (max)\n9,2,2", want: "task1:HI:9::2:2"},
		{input: "level,period,WCET (L),WCET (H)\nHI,9,1,2", options: byLetter, want: "task1:HI:9::1:2"},
		{input: "level,period,C(L),C(H)\nHI,9,1,2", want: "task1:HI:9::1:2"},
		{input: "Interarrival (min),wcet (ms)\n9,2", want: "task1:HI:9ms::2ms:2ms"},
		{input: "T_min,wcet (ms)\n9,2", options: mapped("period", "T_min"), want: "task1:HI:9ms::2ms:2ms"},
	})
}

func TestUnitsThatDisagreeAreRefused(t *testing.T) {
	checkAll(t, []readCase{
		{input: "period (ms),wcet (ms)\n10,3 us", says: "units disagree"},
		{input: "period (ms),wcet (ms)\n10,70%", says: "units disagree"},
		{input: "period (ms),wcet (us),unit\n10,3,ms", says: "units disagree"},
		{input: "period (ms),wcet (us),wcet unit\n10,3,ms", says: "units disagree"},
		{input: "period (ms),wcet (us)\nms,ms\n10,3", says: "unit"},
		{input: "period (us),wcet,notes\n900,3,WCET in ms", says: "units disagree"},
		{input: "period (ms),wcet,notes\n900,3,WCET in ms", want: "task1:HI:900ms::3ms:3ms"},
		{input: "period (us),wcet,Einheit\n900,3,ms", says: "holds units"},
		{input: "period,wcet,unit\n10,3,furlongs", says: "unknown unit"},
		{input: "period (ms),wcet,unit\n10,3,us", want: "task1:HI:10ms::3us:3us"},
		{input: "period (ms),wcet (ms),unit\n10,3,gearbox", want: "task1:HI:10ms::3ms:3ms"},
		{input: "period,period unit,wcet,wcet unit\n2,min,3,ms", want: "task1:HI:120s::3ms:3ms"},
	})
}

// remarked reads a period of 10 and a budget of 3 under the headers.
func remarked(remark string, options Options, headers ...string) (*File, error) {
	t := &table{header: headers, rows: []row{{line: 2, cells: []string{"10", "3"}}}, remarks: []string{remark}}
	return t.toFile(options)
}

func TestRemarksGiveUnits(t *testing.T) {
	for remark, want := range map[string]string{
		"All times in ms":                                "10ms 3ms",
		"Rover tasks (µs)":                               "10us 3us",
		"units: seconds":                                 "10s 3s",
		"Periods and deadlines in ms, WCETs in us":       "10ms 3us",
		"T [s]; C [ms]":                                  "10s 3ms",
		"period=ms wcet=us":                              "10ms 3us",
		"Execution times in us. Everything else in ms.":  "10ms 3us",
		"Times in ms, except WCET in us":                 "10ms 3us",
		"periods in minutes, budgets in % of the period": "600s 18s",
		"periods in Hz, WCET in ms":                      "0.1s 3ms",
		"times in ms, jitter in us":                      "10ms 3ms",
		"all times in ticks":                             "10 3",
		"The 10 ms loop, measured at 168 MHz":            "10 3",
		"Bob's second task(s): tell us in an hour":       "10 3",
		"Exported from MS Excel":                         "10 3",
		"execution times (us), periods (ms)":             "10ms 3us",
		"budgets are percentages of the period":          "10 0.3",
		"CPU load in %":                                  "10 3",
	} {
		f, err := remarked(remark, Options{}, "period", "wcet")
		if err != nil {
			t.Errorf("%q: %v", remark, err)
			continue
		}
		if got := f.Set.Tasks[0].Period.String() + " " + f.Set.Tasks[0].BudgetLO.String(); got != want {
			t.Errorf("%q: got %s, want %s", remark, got, want)
		}
	}
}

func TestUnclearRemarksAreRefusedUntilTheHeadersHaveUnits(t *testing.T) {
	for _, remark := range []string{
		"ms for periods, us for WCETs", "WCET in jiffies", "WCET in fortnights", "WCET in units of 10 us",
		"WCET in tenths of a ms", "period and WCET in ms and us respectively", "All in ms except the WCET",
		"period, WCET: ms, us", "WCET (x 10 us)", "WCET of task a in us, all others in ms",
	} {
		_, err := remarked(remark, Options{}, "period", "wcet")
		if err == nil || !strings.Contains(err.Error(), "unit in its header") {
			t.Errorf("%q: got %v", remark, err)
		}
		if _, err := remarked(remark, Options{}, "period (ms)", "wcet (us)"); err != nil {
			t.Errorf("%q: the remedy gives %v", remark, err)
		}
	}
}

func TestRemarksMustAgreeWithTheRest(t *testing.T) {
	for _, c := range []struct {
		remark, period, says string
		options              Options
	}{
		{remark: "periods in us", period: "period (ms)", says: "units disagree"},
		{remark: "all times in us", period: "period (ms)", says: "units disagree"},
		{remark: "all times in us", period: "period", options: inMillisecond, says: "units disagree"},
		{remark: "WCET in ms; WCET in us", period: "period (ms)", says: "units disagree"},
		{remark: "WCET in ms", period: "period", says: "unit missing"},
		{remark: "WCET in cycles", period: "period (ms)", says: "ReadOptions.CPUClock"},
		{remark: "budgets are OS ticks", period: "period (us)", says: "ReadOptions.TickLength"},
	} {
		_, err := remarked(c.remark, c.options, c.period, "wcet")
		if err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%q: got %v, want %q", c.remark, err, c.says)
		}
	}
}

func TestCyclesAreRoundedTheSafeWay(t *testing.T) {
	f, err := ReadOne(strings.NewReader("period (cycles),wcet (cycles)\n1000,1000"), Options{CPUClock: "168 MHz"})
	if err != nil {
		t.Fatal(err)
	}
	period, budget := f.Set.Tasks[0].Period.Rat(), f.Set.Tasks[0].BudgetLO.Rat()
	exact := big.NewRat(1000, 168_000_000)
	gap, _ := new(big.Rat).Sub(budget, period).Float64()
	if period.Cmp(exact) >= 0 || budget.Cmp(exact) <= 0 || gap > 1e-24 {
		t.Errorf("the period is %s and the budget %s", f.Set.Tasks[0].Period, f.Set.Tasks[0].BudgetLO)
	}
}
