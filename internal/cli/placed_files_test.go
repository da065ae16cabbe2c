package cli

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"mcsched/internal/testsets"
)

// expect runs a command whose arguments have no spaces, and looks for a text in all that it prints.
func expect(t *testing.T, command string, status int, text string) {
	t.Helper()
	stdout, stderr, got := run("", strings.Fields(command)...)
	if all := strings.Join(strings.Fields(stdout+stderr), " "); got != status || !strings.Contains(all, text) {
		t.Errorf("%s: status %d, want %d and %q in\n%s%s", command, got, status, text, stdout, stderr)
	}
}

func TestAWrittenFileKeepsTheNameOfASharedResource(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "bus.csv", "name,period,deadline,wcet,processor,sections\na,20,3,2,p0,bus:1\nb,20,,6,p1,bus:5\n")
	writeFile(t, "move.csv", "name,processor\nb,p0\n")
	moves := []string{"--ignore-column processor", "--ignore-column processor --cores 2", "--with move.csv"}
	for _, command := range []string{"analyze", "convert"} {
		for _, out := range []string{"out.csv", "out.json"} {
			expect(t, command+" bus.csv --ignore-column bus -o "+out, 0, "--ignore-column")
			expect(t, "analyze "+out, exitBadInput, "shared across processors")
			expect(t, "analyze --ignore-column bus "+out, 0, "on other processors")
			for _, move := range moves {
				expect(t, "analyze --ignore-column bus "+out+" "+move, 1, "")
			}
		}
	}
}

func TestAWrittenFileKeepsTasksOnUnlikeProcessors(t *testing.T) {
	t.Chdir(t.TempDir())
	const onProcessor = `Processing_Resource (Type => Fixed_Priority_Processor, Name => P@, Speed_Factor => @);
		Scheduling_Server (Type => Fixed_Priority, Name => s@, Server_Processing_Resource => P@,
			Server_Sched_Parameters => (Type => Fixed_Priority_Policy, The_Priority => @));
		Operation (Type => Simple, Name => o@, Worst_Case_Execution_Time => 2);
		Transaction (Type => Regular, Name => t@, External_Events => ((Type => Periodic, Name => E@, Period => 10)),
			Internal_Events => ((Type => Regular, Name => O@,
				Timing_Requirements => (Type => Hard_Global_Deadline, Deadline => 10, Referenced_Event => E@))),
			Event_Handlers => ((Type => Activity, Input_Event => E@, Output_Event => O@,
				Activity_Operation => o@, Activity_Server => s@)));
		`
	writeFile(t, "m.txt", strings.ReplaceAll(onProcessor, "@", "1")+strings.ReplaceAll(onProcessor, "@", "2"))
	writeFile(t, "move.csv", "name,processor\nt2,P1\n")
	moves := []string{
		"--with move.csv", "--ignore-column processor", "--ignore-column processor --cores 2",
		"--map processor=priority",
	}
	for _, command := range []string{"analyze m.txt", "convert m.txt", "analyze out.json"} {
		for _, out := range []string{"out.csv", "out.json"} {
			mustRun(t, strings.Fields(command+" -o "+out)...)
			expect(t, "analyze --cores 3 "+out, 0, "schedulable")
			for _, move := range moves {
				expect(t, "analyze "+out+" "+move, exitBadInput, `--ignore-column "unlike_processors"`)
			}
			expect(t, "analyze --processor P1 --with move.csv "+out, exitBadInput, "unlike")
		}
	}
	expect(t, "analyze out.csv --ignore-column processor --ignore-column unlike_processors -o one.csv", 0, "Waived")
	expect(t, "analyze out.csv --with move.csv --ignore-column unlike_processors -o moved.csv", 0, "Waived")
	expect(t, "analyze moved.csv", 0, `no account of: "unlike_processors"`)
}

func TestFreeTasksAreConvertedAndPlacedOnTheCoresOfTheirFile(t *testing.T) {
	t.Chdir(t.TempDir())
	const thread = `{"policy": "SCHED_FIFO", "run": 6000, "timer": {"ref": "unique", "period": 10000}, "cpus": %s}`
	threads := `{"tasks": {"a": ` + thread + `, "b": ` + thread + `}}`
	for _, input := range []string{
		fmt.Sprintf(threads, "[2, 3]", "[3]"),
		fmt.Sprintf(threads, "[2, 3]", "[2, 3]"),
		`{"cores": [2, 3], "tasks": [{"period": 10, "wcet": 6}, {"period": 10, "wcet": 6}]}`,
	} {
		writeFile(t, "in.json", input)
		for _, out := range []string{"out.csv", "out.json"} {
			expect(t, "convert in.json -o "+out, 0, "needs --cores")
			expect(t, "analyze "+out, exitBadInput, "--cores")
		}
		for _, name := range []string{"in.json", "out.csv", "out.json"} {
			mustRun(t, "analyze", name, "--cores", "2", "-o", "placed.csv")
			expect(t, "convert placed.csv", 0, `on the processors "2", "3".`)
		}
	}
	expect(t, "analyze placed.csv --processor 2 --cores 2", exitBadInput, "cannot go with --processor")
}

func TestAnInventedNameOfACoreIsWritten(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, pin := range []string{"1.1", "1.2", "-2", "(0)", "core-1-", "dsp", "0x1", "p1.1", "2.5", "007"} {
		writeFile(t, "in.csv", "name,period,wcet,processor\na,10,6,"+pin+"\nb,10,6,\nc,10,6,\n")
		expect(t, "analyze in.csv --cores 3 -o out.csv", 0, "wrote")
		expect(t, "analyze out.csv", 0, "schedulable")
	}
}

func TestAWordThatIsNoProcessorIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	besideNumbers := func(name string) {
		writeFile(t, "in.csv", "name,period,wcet,processor\na,10,6,0\nb,10,6,1\nc,10,6,"+name+"\n")
	}
	for _, name := range []string{"both cores", "shared", "All 4 CPUs", "not pinned", "each core", "2 cores"} {
		besideNumbers(name)
		expect(t, "analyze in.csv", exitBadInput, name)
	}
	for name, says := range map[string]string{"dsp": "", "shared dsp": "", "ask Bo": `one more: "ask Bo"`} {
		besideNumbers(name)
		expect(t, "analyze in.csv", 0, says)
	}
}

// drawWithLevels returns a table with degraded service on tasks below its highest level. Some are pinned.
func drawWithLevels(random *rand.Rand, isPinned func() bool) string {
	scales := [][]string{{"LO", "HI"}, {"QM", "ASIL A", "ASIL B", "ASIL D"}, {"DAL D", "DAL C", "DAL A"}}
	scale := scales[random.IntN(len(scales))]
	isFlat := random.IntN(3) == 0
	table := "name,criticality,period,wcet,wcet_degraded,period_degraded,processor\n"
	for i := range len(scale) + random.IntN(4) {
		level := i
		if i >= len(scale) {
			level = random.IntN(len(scale))
		}
		budgets := []string{"10", "12", "15", "19"}[:level+1]
		if isFlat {
			budgets = budgets[:1]
		}
		service := ","
		if level < len(scale)-1 {
			service = []string{",", "5,", ",200", "5,200"}[random.IntN(4)]
		}
		processor := ""
		if isPinned() {
			processor = fmt.Sprint("core", random.IntN(2))
		}
		table += fmt.Sprintf("t%d,%s,%d,%s,%s,%s\n",
			i, scale[level], 150+10*random.IntN(5), strings.Join(budgets, ";"), service, processor)
	}
	return table
}

func TestAPlacedFileWithLevelsReadsBack(t *testing.T) {
	t.Chdir(t.TempDir())
	random := rand.New(rand.NewPCG(15, 9))
	for k := range testsets.Count(40) {
		table := drawWithLevels(random, func() bool { return random.IntN(2) < k%3 })
		writeFile(t, "in.csv", table)
		out := []string{"out.csv", "out.json"}[k%2]
		expect(t, fmt.Sprintf("analyze in.csv --cores %d -o %s", 2+random.IntN(3), out), 0, "wrote")
		expect(t, "analyze "+out, 0, "schedulable")
		expect(t, "check "+out, 0, "schedulable")
		if strings.Contains(readFile(t, out), "core0") {
			expect(t, "check --processor core0 "+out, 0, "schedulable")
		}
		if k%3 == 2 && strings.Contains(table, "core1") {
			expect(t, "analyze in.csv --processor core1", 0, "schedulable")
		}
		if t.Failed() {
			t.Fatal(table)
		}
	}
}
