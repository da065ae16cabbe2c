package taskfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// The models here are invented. Each has two cores.
var (
	cheddarOnTwoCores = strings.NewReplacer("mono_core_processor", "multi_cores_processor",
		`<core ref="1"/>`, `<cores><core_unit ref="1"/><core_unit ref="2"/></cores>`).Replace(cheddar3)
	cheddarAlike  = strings.Replace(cheddarOnTwoCores, "<speed>5", "<speed>1", 1)
	cheddarGlobal = strings.Replace(cheddarAlike, "NO_MIGRATION", "JOB_LEVEL_MIGRATION", 1)
	cheddarApart  = strings.NewReplacer("</processors>", `<mono_core_processor><name>q</name><core ref="2"/>
		</mono_core_processor></processors>`, "b</name><cpu_name>p", "b</name><cpu_name>q").Replace(cheddar3)
	amaltheaAlike = editedAmalthea([]string{`"fast" definition="big"`, `"slow" definition="small"`})
	mastApart     = mastWith(mastSecondCPU...)
)

const (
	rtappApart = `{"global": {"default_policy": "SCHED_FIFO"}, "tasks": {
"a": {"cpus": [0], "run": 10, "timer": {"ref": "unique", "period": 100}},
"b": {"cpus": [1], "run": 20, "timer": {"ref": "unique", "period": 200}}}}`
	simsoOnTwo = `<simulation><sched class="simso.schedulers.EDF"/><processors><processor/><processor/></processors>
<tasks><task name="a" WCET="2" period="10" deadline="8"/></tasks></simulation>`
	amaltheaThirdCore = `<modules xsi:type="am:ProcessingUnit" name="three" frequencyDomain="slow" definition="small"/>`
)

func edited(model string, edits ...string) string {
	return strings.NewReplacer(edits...).Replace(model)
}

// whereTasksRun returns each task with its processor, or the error.
func whereTasksRun(model string, options Options) string {
	file, err := ReadOne(strings.NewReader(model), options)
	if err != nil {
		return err.Error()
	}
	var tasks []string
	for _, t := range file.Set.Tasks {
		tasks = append(tasks, t.Name+"@"+t.Processor)
	}
	if strings.Contains(fmt.Sprint(file.Set.Notes), "takes the place of a global scheduler") {
		tasks = append(tasks, "noted")
	}
	return "[" + strings.Join(tasks, " ") + "]"
}

func TestOnlyTasksThatMayRunAnywhereAreLeftToBePlaced(t *testing.T) {
	const unlike, suggested = "hold only on its own core", "let PlaceOptions.Cores"
	placing := Options{Placing: true}
	anySpeed := Options{Placing: true, Ignore: []string{"speed"}}
	merging := Options{Ignore: []string{"processor"}}
	global := edited(amaltheaAlike, `affinity="two"`, "")
	ticker := mastOnCPU("System_Timer => (Type => Ticker, Period => 5, Worst_Overhead => 1)")
	for i, c := range []struct {
		model   string
		options Options
		want    string
	}{
		{global, placing, "[a b@one c@ noted]"},
		{global, Options{}, suggested},
		{global, Options{Placing: true, Processor: "one"}, `Ignore "global_scheduler"`},
		{edited(amaltheaAlike, `<taskAllocation task="c" scheduler="fp" affinity="two"/>`, ""), placing, "c@ noted]"},
		{edited(global, "</structures>", amaltheaThirdCore+"</structures>"), placing, "2 cores, but not all"},
		{edited(global, `"two" frequencyDomain="slow"`, `"two" frequencyDomain="fast"`), placing, unlike},
		{edited(inventedAmalthea, `frequencyDomain="fast"`, `frequencyDomain="slow"`), merging, unlike},
		{edited(inventedAmalthea, `affinity="two"`, `affinity="one"`), placing, unlike},
		{inventedAmalthea, Options{Columns: map[string]string{"processor": "priority"}}, unlike},
		{inventedAmalthea, Options{Placing: true, Processor: "two"}, "[c@]"},
		{inventedAmalthea, Options{}, "[a b@one c@two]"},
		{edited(inventedAmalthea, `<taskAllocation task="c" scheduler="fp" affinity="two"/>`, "", `"CPU"`, `"GPU"`),
			Options{}, `Ignore "unmapped_tasks"`},
		{amaltheaAlike, merging, "[a b@ c@]"},

		{cheddarGlobal, placing, "[a@ b@ noted]"},
		{cheddarGlobal, Options{}, suggested},
		{cheddarAlike, placing, "[a@p.c1 b@p.c2]"},
		{edited(cheddarAlike, "<core_name>c2</core_name>", ""), placing, "[a@p.c1 b@ noted]"},
		{edited(cheddarGlobal, "</processors>", `<mono_core_processor><name>q</name><core ref="2"/>
			</mono_core_processor></processors>`), placing, `Ignore "migration_type"`},
		{cheddarOnTwoCores, placing, unlike},
		{cheddarOnTwoCores, anySpeed, unlike},
		{edited(cheddarAlike, ">PREEMPTIVE", ">NOT_PREEMPTIVE"), merging, unlike},

		{rtappApart, placing, "[a@0 b@1]"},
		{edited(rtappApart, "[1]", "[0]"), placing, "[a@0 b@0]"},
		{edited(rtappApart, "[1]", "[0, 1]"), placing, "[a@0 b@ noted]"},
		{edited(rtappApart, "[1]", "[0, 1]"), Options{}, suggested},
		{edited(rtappApart, `"cpus": [1],`, ""), placing, "[a@0 b@ noted]"},
		{edited(rtappApart, "[1]", "[1, 2]"), placing, "kept to some of the cores"},
		{edited(rtappApart, "[1]", "[1, 2]", `"cpus": [0],`, ""), placing, "kept to some of the cores"},

		{simsoOnTwo, placing, "[a@ noted]"},
		{simsoOnTwo, Options{}, suggested + " 2"},
		{edited(simsoOnTwo, "<processor/><processor/>", `<processor/><processor speed="2"/>`), anySpeed, unlike},
		{edited(simsoOnTwo, "<processor/>", `<processor speed="0.5"/>`), placing, `"speed"`},

		{mastModel, placing, "[A@ B@]"},
		{mastApart, placing, unlike},
		{mastApart, merging, unlike},
		{mastWith(mastAdding("Processing_Resource (Type => Regular_Processor, Name => Idle);")...), placing, "B@Cpu]"},
		{mastWith(ticker...), placing, "the system timer has an overhead"},
	} {
		if got := whereTasksRun(c.model, c.options); !strings.Contains(got, c.want) {
			t.Errorf("case %d: got %s, want %s", i, got, c.want)
		}
	}
}

// Each edit is to the second processor's part of a model.
func TestARefusalBearsOnlyOnTheProcessorsThatItCanTouch(t *testing.T) {
	const ofB = `"run": 20`
	aperiodic := []string{"sporadic_task", "aperiodic_task", "<period>20</period>", ""}
	withoutLocks := []string{"Shared_Resource (", "-- ", "Operation (Type => Simple, Name => Send", "-- ",
		"Operation (Type => Simple, Name => Take", "-- ", "Operation (Type => Simple, Name => Give", "-- "}
	singular := mastEventOfB("Singular, Name => Eb")
	for i, c := range []struct {
		model, first, second string
		edits                []string
		waiver               string
		touchesFirst         bool
	}{
		{cheddarApart, "p", "q", []string{"<priority>7", "<every>2</every><priority>7"}, "every", false},
		{cheddarApart, "p", "q", []string{"<speed>5", "<speed>0.5"}, "speed", false},
		{cheddarApart, "p", "q", []string{"<state>1", "<state>2"}, "state", false},
		{cheddarApart, "p", "q", aperiodic, "task_type", true},
		{cheddarApart, "p", "q", []string{"</tasks>", "</tasks><messages><m/></messages>"}, "messages", true},
		{rtappApart, "0", "1", []string{ofB, ofB + `, "sleep": 5`}, "sleep", false},
		{rtappApart, "0", "1", []string{ofB, ofB + `, "fork": "a"`}, "fork", true},
		{rtappApart, "0", "1", []string{ofB, ofB + `, "novelty": 1`}, "novelty", true},
		{rtappApart, "0", "1", []string{"[1]", "[1, 2]"}, "cpus", false},
		{rtappApart, "0", "1", []string{"[1]", "[1, 0]"}, "cpus", true},
		{rtappApart, "0", "1", []string{`"unique"`, `"t"`}, "timer", true},
		{rtappApart, "0", "1", []string{`, "timer": {"ref": "unique", "period": 200}`, ""}, "aperiodic", false},
		{rtappApart, "0", "1", []string{ofB + `, "timer": {"ref": "unique", "period": 200}`,
			`"phases": {"p": {"cpus": [0], "run": 5}}`}, "aperiodic", true},
		{mastApart, "Cpu", "Dsp", []string{"fixed_priority_policy", "Polling_Policy"}, "polling_policy", false},
		{mastApart, "Cpu", "Dsp", singular, "singular", true},
		{mastApart, "Cpu", "Dsp", slices.Concat(singular, withoutLocks), "singular", false},
	} {
		model := edited(c.model, c.edits...)
		refusal := fmt.Sprintf("ReadOptions.Ignore %q", c.waiver)
		if got := whereTasksRun(model, Options{Processor: c.second}); !strings.Contains(got, refusal) {
			t.Errorf("case %d, on the second: got %s", i, got)
		}
		got := whereTasksRun(model, Options{Processor: c.first})
		if strings.Contains(got, refusal) != c.touchesFirst || strings.HasPrefix(got, "[") == c.touchesFirst {
			t.Errorf("case %d, on the first: got %s", i, got)
		}
	}
}

// A stand-in that may ask too much must count even if its refusal is one too many to be shown.
func TestAGapThatIsNotShownStillWithholdsAnOverload(t *testing.T) {
	delays := `"run": 20, "sleep": 1, "mem": 1, "iorun": 1, "yield": 1, "signal": 1, "broad": 1, "resume": 1`
	for events, want := range map[string]bool{delays: true, delays + `, "suspend": "b"`: false} {
		_, err := ReadOne(strings.NewReader(edited(rtappApart, `"run": 20`, events)), Options{})
		refusal, _ := errors.AsType[*Error](err)
		if refusal.Remainder.ShowsOverloadOn("1") != want || !refusal.Remainder.ShowsOverloadOn("0") {
			t.Errorf("%s: %v", events, err)
		}
	}
}

// FuzzModels reads every tool's models whole, by processor and to be placed.
func FuzzModels(f *testing.F) {
	for _, model := range []string{amaltheaAlike, cheddarGlobal, cheddarApart, mastApart, rtappApart, simsoOnTwo} {
		f.Add(model, "", "", false)
		f.Add(model, "", "processor", true)
	}
	f.Add(cheddarApart, "q", "", false)
	f.Add(mastApart, "Dsp", "", true)
	f.Add(rtappApart, "1", "sleep", false)
	f.Fuzz(func(t *testing.T, model, processor, waiver string, placing bool) {
		options := Options{Processor: processor, Ignore: []string{waiver}, Placing: placing}
		file, err := ReadOne(strings.NewReader(model), options)
		refusal, isPlaced := errors.AsType[*Error](err)
		switch {
		case err == nil:
			err = file.Set.Validate()
		case isPlaced && refusal.Remainder != nil:
			err = refusal.Remainder.Set.Validate()
		case isPlaced:
			err = nil
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}
