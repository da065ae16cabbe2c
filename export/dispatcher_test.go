package export

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"mcsched"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

const (
	// tableWidth is the most tasks in a random scenario.
	tableWidth = 12
	// maxScenarioJobs bounds the harness's input.
	maxScenarioJobs = 100_000
)

// randomScenario is seeded sporadic jobs, which both the simulator and the dispatcher run.
type randomScenario struct {
	tasks        model.Set
	seed         uint64
	until        model.Time
	firstReading uint64 // of the dispatcher's counter
}

// newRandomScenario returns scenario number k, for a counter of so many bits.
func newRandomScenario(random *rand.Rand, k, bits int) randomScenario {
	size := k % (tableWidth - 1)
	tasks := testsets.SmallFitting(random, 2+size, model.Time(20*(1+size)))

	// Periods have up to 8 bits. The vast scale takes them to an eighth of the
	// counter's range, so that a run wraps it, unless that would pass model.MaxTime.
	vast := model.Time(1) << min(40, bits-11)
	scales := []model.Time{1, 1, 7, vast}
	tasks = tasks.Scaled(scales[k%len(scales)])

	s := randomScenario{
		tasks:        tasks,
		seed:         uint64(k),
		until:        12 * tasks.LongestPeriod(),
		firstReading: random.Uint64(),
	}
	if k%2 == 0 { // Make the counter wrap in the first half of the run.
		s.firstReading = -uint64(1 + random.Int64N(int64(s.until/2)))
	}
	return s
}

func (s randomScenario) source() sim.Source {
	return sim.Random(s.tasks, sim.Chances{Delay: 0.3, Early: 0.3, Overrun: 0.15}, s.seed, s.until)
}

// jobs lists them in order of release.
func (s randomScenario) jobs() []job {
	var jobs []job
	source := s.source()
	for i := range s.tasks {
		for len(jobs) < maxScenarioJobs {
			var next sim.Job
			if !source.Next(i, &next) {
				break
			}
			jobs = append(jobs, job{task: i, release: next.Release, execution: next.Execution})
		}
	}
	slices.SortStableFunc(jobs, func(a, b job) int { return cmp.Compare(a.release, b.release) })
	return jobs
}

// simulated is what the simulator did, up to end.
type simulated struct {
	decisions decisions
	end       model.Time
	switches  int
}

func (s randomScenario) simulate() simulated {
	var lines strings.Builder
	printAsHarness := func(e sim.Event) {
		switch e.Kind {
		case sim.Ran:
			fmt.Fprintln(&lines, "ran", e.Task, e.From, e.To)
		case sim.InHI:
			fmt.Fprintln(&lines, "switch", e.Task, e.From)
		case sim.Finished:
			fmt.Fprintln(&lines, "finish", e.Task, e.To)
		case sim.Dropped:
			fmt.Fprintln(&lines, "drop", e.Task, e.To)
		}
	}
	report := sim.Run(testsets.Meter(), sim.Config{Tasks: s.tasks, Jobs: s.source(), Observe: printAsHarness})

	end := model.MaxHorizon
	if report.FirstMiss != nil { // The dispatcher defers a job behind a late one, and its deadline too.
		end = report.FirstMiss.Deadline
	}
	return simulated{decisions: parseDecisions(lines.String(), end), end: end, switches: int(report.Switches)}
}

func TestDispatcherDecidesAsTheSimulatorDoes(t *testing.T) {
	for bits, scenarios := range map[int]int{32: 10_000, 16: 1000, 64: 1000} {
		compareWithSimulator(t, bits, testsets.Count(scenarios))
	}
}

func compareWithSimulator(t *testing.T, bits, scenarios int) {
	unnamed := make([]string, tableWidth)
	run := compile(t, exported(t, lightSet(unnamed...), mcsched.Options{}, Timer{Bits: bits}), harness)

	random := testsets.Random(uint64(bits))
	var input strings.Builder
	var wants []simulated
	var wrapped, switches int
	for k := range scenarios {
		s := newRandomScenario(random, k, bits)
		input.WriteString(scenarioText(s.firstReading, s.tasks, tableWidth, s.jobs()))
		if lastReading := s.firstReading + uint64(s.until); lastReading < s.firstReading {
			wrapped++
		}
		want := s.simulate()
		wants = append(wants, want)
		switches += want.switches
	}
	if wrapped == 0 || switches < scenarios {
		t.Fatalf("%d scenarios have only %d wraps and %d switches", scenarios, wrapped, switches)
	}

	outputs := strings.Split(run(input.String()), endOfScenario)
	if len(outputs) != scenarios+1 {
		t.Fatalf("%d outputs for %d scenarios", len(outputs)-1, scenarios)
	}
	for k, want := range wants {
		got := parseDecisions(outputs[k], want.end)
		if !got.equal(want.decisions) {
			t.Fatalf("%d bits, scenario %d:\n got %v\nwant %v", bits, k, got, want.decisions)
		}
	}
}

func TestDispatcherEnforcesSeparationAndBudgets(t *testing.T) {
	const bits, wrap = 16, 1 << 16
	run := compile(t, exported(t, lightSet("a", "b"), mcsched.Options{}, Timer{Bits: bits}), harness)

	tasks := model.Set{model.HI(10, 10, 2, 4), model.LO(10, 10, 3)}
	jobs := []job{
		{task: 0, release: 0, execution: 1},
		{task: 0, release: 9, execution: 1},             // too soon
		{task: 1, release: 12, execution: 9},            // beyond its budget
		{task: 0, release: 20, execution: 9},            // beyond its HI budget
		{task: 0, release: 20 + wrap + 5, execution: 1}, // only seems too soon
	}
	output := run(scenarioText(wrap-6, tasks, len(tasks), jobs))

	got := parseDecisions(strings.TrimSuffix(output, endOfScenario), model.MaxHorizon).events
	want := []string{
		"abort 0 24", "abort 1 15", "defer 0 9", "finish 0 1", "finish 0 11", "finish 0 65562", "switch 0 22",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestABurstOfReleasesIsSpreadOutAndNoneIsLost(t *testing.T) {
	run := compile(t, exported(t, lightSet("a", "b"), mcsched.Options{}, Timer{Bits: 8}), harness)

	tasks := model.Set{model.HI(30, 30, 1, 30), model.LO(10, 10, 3)}
	jobs := []job{
		{task: 1, release: 0, execution: 2},
		{task: 1, release: 1, execution: 2}, // comes at 10, though the last is pending
		{task: 1, release: 2, execution: 2}, // comes at 20, in HI mode
		{task: 1, release: 3, execution: 2}, // comes at 30
		{task: 0, release: 15, execution: 10},
	}
	output := run(scenarioText(250, tasks, len(tasks), jobs))

	got := parseDecisions(strings.TrimSuffix(output, endOfScenario), model.MaxHorizon).events
	want := []string{
		"defer 1 1", "defer 1 2", "defer 1 3", "drop 1 20",
		"finish 0 25", "finish 1 12", "finish 1 2", "finish 1 32", "switch 0 16",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAStampInTheFutureWaitsForItsTime(t *testing.T) {
	got := runMain(t, exported(t, lightSet("a"), mcsched.Options{}, Timer{}), `
		mcsched_init(mcsched_tasks);
		printf("%d ", mcsched_release(0, 7) == MCSCHED_DEFERRED);
		printf("%d %d ", running, (int)timer);
		now = 7;
		mcsched_timer();
		printf("%d %d %d", running, (int)mcsched_count()->deferred, (int)mcsched_count()->waiting);
		return 0;`)
	if got != "1 -1 7 0 1 0" {
		t.Errorf("got %q", got)
	}
}

// A kernel that calls the timer on every tick must still stop a job, after one grace.
func TestExtraTimerCallsEarnNoGrace(t *testing.T) {
	options := mcsched.Options{Overheads: mcsched.Overheads{Release: task.Ticks(2)}}
	got := runMain(t, exported(t, lightSet("a"), options, Timer{}), `
		mcsched_init(mcsched_tasks);
		mcsched_release(0, 0);
		for (now = 1; now < 50; now++) {
			mcsched_timer();
		}
		return 0;`)
	if got != "abort 0 7\n" { // The budget is 1, and the slack and the grace 3 each.
		t.Errorf("got %q", got)
	}
}

// Task a is charged from when it resumes. It completes just after b has preempted it, and b runs on.
func TestDispatcherChargesAndRetiresTheRightJob(t *testing.T) {
	folder := exported(t, lightSet("a", "b"), mcsched.Options{}, Timer{Bits: 32})
	got := runMain(t, folder, `
		static const mcsched_task table[] = {
			{"a", true, 100, 100, 100, 10, 10},
			{"b", true, 50, 50, 50, 10, 10},
		};
		mcsched_init(table);
		mcsched_release(0, 0);
		now = 3;
		mcsched_resumed();
		now = 12;
		printf("%d %d ", (int)mcsched_consumed(), (int)timer);
		mcsched_release(1, 12);
		mcsched_complete(0);
		printf("%d", running);
		return 0;`)
	if got != "9 13 1" {
		t.Errorf("consumed, timer and running task are %q", got)
	}
}
