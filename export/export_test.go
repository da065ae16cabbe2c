package export

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"mcsched"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

func exported(t *testing.T, set task.Set, options mcsched.Options, timer Timer) (folder string) {
	t.Helper()
	folder = t.TempDir()
	table, err := Prove(t.Context(), set, options, timer)
	if err == nil {
		err = table.Write(t.Context(), folder)
	}
	if err != nil {
		t.Fatal(err, table)
	}
	return folder
}

func need(t *testing.T, programs ...string) {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			testsets.Missing(t, program)
		}
	}
}

// compile builds a program from the export and a further source, and returns a way to run it.
func compile(t *testing.T, folder, source string) func(input string) string {
	t.Helper()
	need(t, "cc")
	program := filepath.Join(folder, "program")
	if output, err := exec.Command("cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-O2", "-fsanitize=address,undefined", "-fno-sanitize-recover=all",
		"-I", folder, "-o", program, source, filepath.Join(folder, "mcsched.c"), filepath.Join(folder, "mcsched_tasks.c")).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return func(input string) string {
		var problems strings.Builder
		command := exec.Command(program)
		command.Stdin, command.Stderr = strings.NewReader(input), &problems
		output, err := command.Output()
		if err != nil {
			t.Fatalf("%v\n%s", err, &problems)
		}
		return string(output)
	}
}

func lightSet(names ...string) (set task.Set) {
	for _, name := range names {
		set.Tasks = append(set.Tasks, task.Task{Name: name, Period: task.Ticks(60), BudgetLO: task.Ticks(1)})
	}
	return set
}

type job struct {
	task               int
	release, execution model.Time
}

func scenarioText(firstReading uint64, tasks model.Set, width int, jobs []job) string {
	text := fmt.Sprintln(firstReading, len(jobs))
	for _, k := range append(slices.Clone(tasks), make(model.Set, width-len(tasks))...) {
		text += fmt.Sprintln(map[bool]int{true: 1}[k.HI], k.Period, k.Deadline, k.Virtual, k.BudgetLO, k.BudgetHI)
	}
	for _, j := range jobs {
		text += fmt.Sprintln(j.task, j.release, j.execution)
	}
	return text
}

// decisions joins a task's adjoining stretches, keeps what happens up to end, and sorts.
func decisions(lines string, end model.Time) (kept []string) {
	var stretches []job
	for line := range strings.Lines(lines) {
		var kind string
		var j job
		fmt.Sscan(line, &kind, &j.task, &j.release, &j.execution)
		switch last := len(stretches) - 1; {
		case j.release >= end:
		case kind != "ran":
			kept = append(kept, strings.TrimSpace(line))
		case last >= 0 && stretches[last].task == j.task && stretches[last].execution == j.release:
			stretches[last].execution = min(end, j.execution)
		default:
			stretches = append(stretches, job{j.task, j.release, min(end, j.execution)})
		}
	}
	slices.Sort(kept)
	return append(kept, fmt.Sprint(stretches))
}

func TestDispatcherDecidesAsTheSimulatorDoes(t *testing.T) {
	const width = 12
	for bits, scenarios := range map[int]int{32: 10_000, 16: 1000, 64: 1000} {
		run := compile(t, exported(t, lightSet(make([]string, width)...), mcsched.Options{}, Timer{Bits: bits}), "testdata/harness.c")
		random := testsets.Random(uint64(bits))
		var input strings.Builder
		var wants [][]string
		var ends []model.Time
		var wrapped, switches int
		for k := range testsets.Count(scenarios) {
			tasks := testsets.SmallFitting(random, 2+k%(width-1), model.Time(20+k%(width-1)*20))
			tasks = tasks.Scaled([]model.Time{1, 1, 7, model.Time(1) << min(40, bits-11)}[k%4]) // The longest runs wrap several times.
			until, chances := 12*tasks.LongestPeriod(), sim.Chances{Delay: 0.3, Early: 0.3, Overrun: 0.15}
			var jobs []job
			source := sim.Random(tasks, chances, uint64(k), until)
			for i := range tasks {
				for release, execution, ok := source.Next(i); ok && len(jobs) < 1e5; release, execution, ok = source.Next(i) {
					jobs = append(jobs, job{i, release, execution})
				}
			}
			slices.SortStableFunc(jobs, func(a, b job) int { return cmp.Compare(a.release, b.release) })
			first := random.Uint64()
			if k%2 == 0 {
				first, wrapped = -uint64(1+random.Int64N(int64(until/2))), wrapped+1
			}
			input.WriteString(scenarioText(first, tasks, width, jobs))

			var want strings.Builder
			report := sim.Run(testsets.Meter(), sim.Config{Tasks: tasks, Jobs: sim.Random(tasks, chances, uint64(k), until), Observe: func(e sim.Event) {
				switch e.Kind {
				case sim.Ran:
					fmt.Fprintln(&want, "ran", e.Task, e.From, e.To)
				case sim.InHI:
					fmt.Fprintln(&want, "switch", e.Task, e.From)
				default:
					fmt.Fprintln(&want, map[sim.Kind]string{sim.Finished: "finish", sim.Dropped: "drop"}[e.Kind], e.Task, e.To)
				}
			}})
			end := model.MaxHorizon
			if report.FirstMiss != nil { // The dispatcher queues no job behind a late one.
				end = report.FirstMiss.Deadline
			}
			wants, ends, switches = append(wants, decisions(want.String(), end)), append(ends, end), switches+int(report.Switches)
		}
		outputs := strings.Split(run(input.String()), "end\n")
		if len(outputs) != len(wants)+1 || wrapped == 0 || switches < len(wants) {
			t.Fatalf("%d outputs for %d scenarios, with %d switches", len(outputs)-1, len(wants), switches)
		}
		for k, want := range wants {
			if got := decisions(outputs[k], ends[k]); !slices.Equal(got, want) {
				t.Fatalf("%d bits, scenario %d:\n got %v\nwant %v", bits, k, got, want)
			}
		}
	}
}

func TestDispatcherEnforcesSeparationAndBudgets(t *testing.T) {
	run := compile(t, exported(t, lightSet("a", "b"), mcsched.Options{}, Timer{Bits: 16}), "testdata/harness.c")
	got := run(scenarioText(65530, model.Set{model.HI(10, 10, 2, 4), model.LO(10, 10, 3)}, 2,
		[]job{{0, 0, 1}, {0, 9, 1}, {1, 10, 9}, {0, 20, 9}, {0, 20 + 65536 + 5, 1}})) // The last only seems too soon.
	want := []string{"abort 0 24", "abort 1 13", "finish 0 1", "finish 0 65562", "refuse 0 9 2", "switch 0 22"}
	if got := decisions(strings.TrimSuffix(got, "end\n"), model.MaxHorizon); !slices.Equal(got[:len(got)-1], want) {
		t.Errorf("got %q", got)
	}
}

func TestAnyNameYieldsValidC(t *testing.T) {
	names := []string{"a b", "a-b", "A_B", "a__b", "A_B__1", "int", "姿勢制御", "制御", `"); */ /* ??/`, "line\nbreak\\", "%s\x00\x011", "9", "COUNT", strings.Repeat("x", 5000), strings.Repeat("x", 5001)}
	set := lightSet(names...)
	set.Notes = names
	folder := exported(t, set, mcsched.Options{}, Timer{Bits: 32})
	source, _ := os.ReadFile("testdata/harness.c")
	source = regexp.MustCompile(`(?s)int main\(void\)\n\{.*`).ReplaceAll(source, []byte(
		"int main(void) { int i; (void)next_number; (void)run_until; (void)released; for (i = 0; i < MCSCHED_TASK_COUNT; i++) puts(mcsched_tasks[i].name); return MCSCHED_ID_A_B; }\n"))
	if err := os.WriteFile(filepath.Join(folder, "names.c"), source, 0o666); err != nil {
		t.Fatal(err)
	}
	if got := compile(t, folder, filepath.Join(folder, "names.c"))(""); !strings.HasPrefix(got, strings.Join(names[:10], "\n")) {
		t.Errorf("the names came back as %q", got)
	}
	compile(t, exported(t, lightSet("only"), mcsched.Options{}, Timer{Bits: 8}), "testdata/harness.c")
}

func TestTheExampleRunsOnACortexM3(t *testing.T) {
	need(t, "arm-none-eabi-gcc", "qemu-system-arm", "make")
	file, _ := os.Open("../examples/drone.csv")
	defer file.Close()
	set, err := mcsched.Read(file, mcsched.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	declared := map[string]int64{"context-switch": 20, "release-cost": 20, "timer-latency": 3, "mode-switch": 20, "non-preemptive": 15}
	of := func(name string) task.Time { return task.Of(declared[name], task.Microsecond) }
	folder := exported(t, set, mcsched.Options{Overheads: mcsched.Overheads{
		ContextSwitch: of("context-switch"), Release: of("release-cost"), TimerLatency: of("timer-latency"), ModeSwitch: of("mode-switch"), NonPreemptive: of("non-preemptive"),
	}}, Timer{Hertz: 25e6, Bits: 32})
	run := func(target string) (counts map[string]int64, err error) {
		output, err := exec.Command("make", "-s", "-C", filepath.Join(folder, "cortex-m3"), target).CombinedOutput()
		t.Logf("%s:\n%s", target, output)
		counts = map[string]int64{}
		for line := range strings.Lines(string(output)) {
			label, value, _ := strings.Cut(strings.TrimSpace(line), ": ")
			counts[label], _ = strconv.ParseInt(value, 10, 64)
		}
		return counts, err
	}
	counts, err := run("run")
	if err != nil || counts["HI deadlines missed"] != 0 || counts["jobs finished"] < 1000 || counts["switches"] < 20 || counts["LO jobs dropped"] == 0 || counts["release-cost, ns"] == 0 {
		t.Errorf("the tightened firmware failed: %v", err)
	}
	for name, microseconds := range declared {
		if measured, ok := counts[name+", ns"]; !ok || measured > 1000*microseconds {
			t.Errorf("%s took %d ns, and %d us are declared", name, measured, microseconds)
		}
	}
	if counts, err = run("run-untightened"); err == nil || counts["HI deadlines missed"] == 0 {
		t.Error("the untightened firmware missed no HI deadline")
	}
}

func TestDispatcherChargesAndRetiresTheRightJob(t *testing.T) {
	folder := exported(t, lightSet("a", "b"), mcsched.Options{}, Timer{Bits: 32})
	source, _ := os.ReadFile("testdata/harness.c")
	source = regexp.MustCompile(`(?s)int main\(void\)\n\{.*`).ReplaceAll(source, []byte(`int main(void) {
		static const mcsched_task table[] = {{"a", true, 100, 100, 100, 10, 10}, {"b", true, 50, 50, 50, 10, 10}};
		(void)next_number; (void)run_until; (void)released;
		mcsched_init(table);
		mcsched_release(0, 0);
		now = 3, mcsched_resumed();
		now = 12, printf("%d %d ", (int)mcsched_consumed(), (int)timer);
		mcsched_release(1, 12);
		mcsched_complete(0);
		printf("%d", running);
		return 0;
	}
`))
	if err := os.WriteFile(filepath.Join(folder, "late.c"), source, 0o666); err != nil {
		t.Fatal(err)
	}
	if got := compile(t, folder, filepath.Join(folder, "late.c"))(""); got != "9 13 1" {
		t.Errorf("consumed, timer and running task are %q", got)
	}
}
