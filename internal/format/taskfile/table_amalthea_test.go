package taskfile

import (
	"fmt"
	"math/big"
	"strings"
	"testing"
)

// inventedAmalthea is in the form of version 3. A tick on core "one" takes 1 us, and on "two" 0.5 us.
const inventedAmalthea = `<am:Amalthea xmlns:am="http://app4mc.eclipse.org/amalthea/3.0.0"
 xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><swModel>
<tasks name="a b" stimuli="s?type=PeriodicStimulus" preemption="preemptive"><activityGraph>
 <items xsi:type="am:Group" ordered="true" interruptible="true"><!--a-->
 <items xsi:type="am:RunnableCall" runnable="short?type=Runnable"/><!--between-->
 <items xsi:type="am:RunnableCall" runnable="long?type=Runnable"></items><!--z--></items></activityGraph></tasks>
<tasks name="c" stimuli="u" preemption="preemptive"><activityGraph><!--c-->
 <items xsi:type="am:RunnableCall" runnable="long"/></activityGraph></tasks>
<runnables name="short"><activityGraph><items xsi:type="am:Ticks">
 <default xsi:type="am:DiscreteValueConstant" value="100"/></items><!--short--></activityGraph></runnables>
<runnables name="long"><activityGraph><items xsi:type="am:Ticks">
 <default xsi:type="am:DiscreteValueStatistics" lowerBound="1" upperBound="300" average="2"/>
 <extended key="big"><value xsi:type="am:DiscreteValueConstant" value="40"/></extended>
</items></activityGraph></runnables><!--software--></swModel>
<hwModel><definitions xsi:type="am:ProcessingUnitDefinition" name="small" features="Instructions/two"/>
<definitions xsi:type="am:ProcessingUnitDefinition" name="big" puType="CPU"/>
<featureCategories name="Instructions"><features name="two" value="2.0"/></featureCategories><structures>
<modules xsi:type="am:ProcessingUnit" name="one" frequencyDomain="slow" definition="small"/>
<modules xsi:type="am:ProcessingUnit" name="two" frequencyDomain="fast" definition="big"/></structures>
<domains xsi:type="am:FrequencyDomain" name="slow"><defaultValue value="1.0" unit="MHz"/></domains>
<domains xsi:type="am:FrequencyDomain" name="fast"><defaultValue value="2.0E3" unit="kHz"/></domains></hwModel>
<osModel><semaphores name="bus" priorityCeilingProtocol="true"/><semaphores name="log" priorityCeilingProtocol="true"/>
<operatingSystems name="os"><taskSchedulers name="fp" definition="OSEK?type=SchedulerDefinition"></taskSchedulers>
<interruptControllers name="pic"/></operatingSystems></osModel><stimuliModel>
<stimuli xsi:type="am:PeriodicStimulus" name="s"><recurrence value="5" unit="ms"/><!--s--></stimuli>
<stimuli xsi:type="am:RelativePeriodicStimulus" name="u"><nextOccurrence xsi:type="am:TimeBoundaries">
 <lowerBound value="2" unit="ms"/><upperBound value="3" unit="ms"/></nextOccurrence></stimuli></stimuliModel>
<constraintsModel><!--constraints--></constraintsModel><mappingModel>
<schedulerAllocation scheduler="fp" responsibility="one two"/>
<schedulerAllocation scheduler="pic" responsibility="one"/>
<taskAllocation task="a+b?type=Task" scheduler="fp" affinity="one"><schedulingParameters
 key="priority?type=SchedulingParameterDefinition"><value xsi:type="am:IntegerObject" value="7"/></schedulingParameters>
</taskAllocation><taskAllocation task="c" scheduler="fp" affinity="two"/><!--mapping--></mappingModel></am:Amalthea>`

// inventedOldAmalthea is in the form of version 0.7.
const inventedOldAmalthea = `<am:Amalthea><swModel>
<tasks name="t" priority="3" stimuli="s" preemption="non_preemptive" osekTaskGroup="0"><callGraph>
<graphEntries xsi:type="am:CallSequence"><calls xsi:type="am:TaskRunnableCall" runnable="r"/></graphEntries>
</callGraph></tasks><runnables name="r"><runnableItems xsi:type="am:RunnableInstructions">
<default xsi:type="am:InstructionsDeviation"><deviation><upperBound xsi:type="am:LongObject" value="600"/>
</deviation></default></runnableItems></runnables></swModel><hwModel><coreTypes name="k" instructionsPerCycle="3"/>
<system><quartzes name="q"><frequency value="4.0E6"/></quartzes>
<cores name="one" coreType="k"><prescaler clockRatio="0.5" quartz="q"/></cores></system></hwModel>
<stimuliModel><stimuli xsi:type="am:Sporadic" name="s"><stimulusDeviation>
<lowerBound xsi:type="am:SignedTime" value="700" unit="us"/></stimulusDeviation></stimuli></stimuliModel></am:Amalthea>`

func amaltheaItem(class string) string { return `<items xsi:type="am:` + class + `"/>` }

func amaltheaAccess(access, semaphore string) string {
	return fmt.Sprintf(`<items xsi:type="am:SemaphoreAccess" access=%q semaphore=%q/>`, access, semaphore)
}

func amaltheaDeadline(ms int) string {
	return fmt.Sprintf(`<requirements xsi:type="am:ProcessRequirement" process="a%%20b"><limit limitType="UpperLimit"
		metric="ResponseTime"><limitValue value="%d" unit="ms"/></limit></requirements>`, ms)
}

const (
	amaltheaPlain  = "a b T=5000 C=400 P=7"
	amaltheaJitter = `<jitter><lowerBound value="-1" unit="ms"/><upperBound value="500" unit="us"/></jitter>`
	amaltheaFirst  = `preemption="preemptive"><activityGraph>` + "\n"
)

func amaltheaPreemption(kind string) string {
	return strings.Replace(amaltheaFirst, "preemptive", kind, 1)
}

// amaltheaCases edit the invented model, and read core "one". One with a waiver is refused without it.
var amaltheaCases = []struct {
	edits        []string
	waiver, want string
}{
	{nil, "", amaltheaPlain},
	{[]string{inventedAmalthea, inventedOldAmalthea}, "", "t T=700 C=100 P=3 whole"},
	{[]string{`affinity="two"`, `affinity="one"`}, "", amaltheaPlain + "; c T=2000 C=300"},
	{[]string{`affinity="two"`, `affinity="one"`, `affinity="one"`, `affinity="two"`}, "", "c T=2000 C=300"},
	{[]string{`name="long"`, `name="long" namespace="n"`, amaltheaFirst, `preemption="preemptive"><localLabels/>
		<activityGraph>`}, "", amaltheaPlain},
	{[]string{`definition="small"`, `definition="big"`}, "", "a b T=5000 C=140 P=7"},
	{[]string{"<!--constraints-->", amaltheaDeadline(3) + amaltheaDeadline(4)}, "", amaltheaPlain + " D=3000"},
	{[]string{inventedAmalthea, edited(inventedOldAmalthea, "</tasks>", `<deadline value="90" unit="us"/></tasks>`)},
		"", "t T=700 C=100 P=3 D=90 whole"},
	{[]string{"<!--s-->", amaltheaJitter}, "", amaltheaPlain + " J=1500 O=4000"},
	{[]string{"<!--a-->", `<items xsi:type="am:ExecutionNeed"><needs key="Instructions">
		<value xsi:type="am:DiscreteValueHistogram"><entries upperBound="50"/><entries upperBound="20"/></value>
		</needs></items>`}, "", "a b T=5000 C=425 P=7"},
	{[]string{amaltheaFirst, amaltheaPreemption("cooperative")}, "", amaltheaPlain + " N=300 assumed"},
	{[]string{amaltheaFirst, amaltheaPreemption("_undefined_")}, "", amaltheaPlain + " N=400 assumed"},
	{[]string{amaltheaFirst, amaltheaPreemption("non_preemptive"), "<!--between-->", amaltheaItem("SchedulePoint")},
		"", amaltheaPlain + " N=300 assumed"},
	{[]string{"<!--a-->", amaltheaAccess("request", "bus"), "<!--short-->", amaltheaAccess("release", "bus")},
		"", amaltheaPlain + " bus=100"},
	{[]string{"<!--a-->", amaltheaAccess("request", "bus") + amaltheaAccess("exclusive", "log"), "<!--between-->",
		amaltheaAccess("release", "log") + amaltheaAccess("release", "bus")},
		"", amaltheaPlain + " N=100 bus=100 log=100 assumed"},
	{[]string{amaltheaFirst, amaltheaPreemption("cooperative"), "<!--a-->", amaltheaAccess("request", "bus"),
		"<!--between-->", amaltheaAccess("release", "bus")}, "", amaltheaPlain + " N=400 bus=100 assumed"},
	{[]string{"<!--software-->", `<isrs name="i" stimuli="u"><callGraph><items xsi:type="am:RunnableCall"
		runnable="short"/></callGraph></isrs>`, "<!--mapping-->", `<isrAllocation isr="i" controller="pic"/>`},
		"", amaltheaPlain + "; i T=2000 C=100 interrupt"},
	{[]string{"<!--c-->", amaltheaItem("LabelAccess") + amaltheaItem("WaitEvent")}, "", amaltheaPlain},

	{[]string{"<!--short-->", amaltheaItem("LabelAccess")}, "memory_accesses", amaltheaPlain},
	{[]string{"<!--a-->", amaltheaItem("WaitEvent")}, "WaitEvent", amaltheaPlain},
	{[]string{"<!--a-->", amaltheaItem("WhileLoop")}, "WhileLoop", amaltheaPlain},
	{[]string{"<!--c-->", amaltheaItem("EnforcedMigration")}, "EnforcedMigration", amaltheaPlain},
	{[]string{`interruptible="true"`, `interruptible="false"`}, "Group.interruptible", amaltheaPlain},
	{[]string{"</items><!--z-->", `<counter prescaler="2"/></items>`}, "conditions", amaltheaPlain},
	{[]string{"</items><!--z-->", `<statistic><statistic max="2"/></statistic></items>`},
		"RunnableCall.statistic", amaltheaPlain},
	{[]string{"<!--a-->", `<items xsi:type="am:Switch"><entries><items xsi:type="am:RunnableCall" runnable="long"/>
		</entries><defaultEntry><items xsi:type="am:RunnableCall" runnable="short"/></defaultEntry></items>`},
		"conditions", "a b T=5000 C=700 P=7"},
	{[]string{"<!--s-->", `<minDistance value="1" unit="ms"/>`}, "minDistance", amaltheaPlain},
	{[]string{"</operatingSystems>", `<osDataConsistency mode="automaticProtection"/></operatingSystems>`},
		"osDataConsistency", amaltheaPlain},
	{[]string{"</taskSchedulers>", `<schedulingUnit><delay value="1" unit="us"/></schedulingUnit></taskSchedulers>`},
		"schedulingUnit", amaltheaPlain},
	{[]string{"priority?type", "maxBudget?type"}, "schedulingParameters.maxBudget", "a b T=5000 C=400"},
	{[]string{"<!--s-->", "<novelty/>"}, "PeriodicStimulus.novelty", amaltheaPlain},
	{[]string{`affinity="two"`, `affinity="one"`, "RelativePeriodic", "InterProcess"},
		"InterProcessStimulus", amaltheaPlain},
	{[]string{`affinity="two"`, `affinity="one"`, `stimuli="u"`, `stimuli="u s"`}, "stimuli", amaltheaPlain},
	{[]string{`affinity="two"`, `affinity="two one"`}, "global_scheduler", amaltheaPlain},
	{[]string{`<taskAllocation task="c" scheduler="fp" affinity="two"/>`, ""},
		"unmapped_tasks", amaltheaPlain + "; c T=2000 C=300"},
	{[]string{"OSEK", "DeferrableServer"}, "scheduler", amaltheaPlain},
	{[]string{"</taskSchedulers>", "<parentAssociation/></taskSchedulers>"},
		"taskSchedulers.parentAssociation", amaltheaPlain},
	{[]string{`name="os"`, `name="os" overhead="o"`}, "os_overhead", amaltheaPlain},
	{[]string{"<!--software-->", `<runnables name="r" activations="x"/>`}, "uncalled_runnables", amaltheaPlain},
	{[]string{"<!--software-->", `<runnables name="r"/><processPrototypes><runnableCalls runnable="r"/>
		</processPrototypes>`}, "uncalled_runnables", amaltheaPlain},
	{[]string{"</operatingSystems>", `<taskSchedulers name="other"><computationItems/></taskSchedulers>
		</operatingSystems>`}, "computationItems", amaltheaPlain},
	{[]string{"<!--between-->", amaltheaAccess("request", "bus")}, "unpaired_semaphores", amaltheaPlain + " bus=300"},
	{[]string{`Protocol="true"`, `Protocol="false"`, "<!--a-->", amaltheaAccess("request", "bus"),
		"<!--z-->", amaltheaAccess("release", "bus")}, "semaphore_protocol", amaltheaPlain + " bus=400"},
	{[]string{"<!--a-->", amaltheaAccess("request", "bus"), "<!--z-->", amaltheaAccess("release", "bus"), "<!--c-->",
		amaltheaAccess("request", "bus") + amaltheaAccess("release", "bus")}, "bus", amaltheaPlain + " bus=400"},
	{[]string{"<!--s-->", amaltheaJitter, "<!--constraints-->", amaltheaDeadline(3)},
		"response_from_activation", amaltheaPlain + " D=3000 J=1500 O=4000"},
	{[]string{`name="a b"`, `name="a b" multipleTaskActivationLimit="1"`, "<!--constraints-->", amaltheaDeadline(6)},
		"multipleTaskActivationLimit", amaltheaPlain + " D=6000"},
}

func editedAmalthea(edits []string) string {
	return strings.NewReplacer(edits...).Replace(inventedAmalthea)
}

// amaltheaMeaning gives times in us.
func amaltheaMeaning(file *File) string {
	var tasks []string
	for _, t := range file.Set.Tasks {
		text := t.Name
		addTime := func(label string, seconds *big.Rat) {
			if seconds.Sign() > 0 {
				text += " " + label + "=" + new(big.Rat).Mul(seconds, big.NewRat(1e6, 1)).RatString()
			}
		}
		addWord := func(word string, holds bool) {
			if holds {
				text += " " + word
			}
		}
		addTime("T", t.Period.Rat())
		addTime("C", t.BudgetLO.Rat())
		addWord(fmt.Sprint("P=", t.Priority), t.Priority.Given())
		addTime("D", t.Deadline.Rat())
		addTime("J", t.Jitter.Rat())
		addTime("O", t.Offset.Rat())
		addTime("N", t.NonPreemptiveStretch.Rat())
		for s := range t.Sections.All() {
			addTime(s.Resource, s.Length.Rat())
		}
		addWord("whole", t.NonPreemptive)
		addWord("interrupt", t.Interrupt)
		addWord("assumed", file.Set.SectionsAssumed)
		tasks = append(tasks, text)
	}
	return strings.Join(tasks, "; ")
}

func TestAmalthea(t *testing.T) {
	for i, c := range amaltheaCases {
		options := Options{Processor: "one"}
		input := editedAmalthea(c.edits)
		if c.waiver != "" {
			_, err := ReadOne(strings.NewReader(input), options)
			if !strings.Contains(fmt.Sprint(err), fmt.Sprintf("ReadOptions.Ignore %q", c.waiver)) {
				t.Errorf("case %d: got %v, want a refusal of %s", i, err, c.waiver)
			}
			options.Ignore = []string{c.waiver}
		}
		file, err := ReadOne(strings.NewReader(input), options)
		if err != nil {
			t.Errorf("case %d: %v", i, err)
			continue
		}
		if got := amaltheaMeaning(file); got != c.want {
			t.Errorf("case %d: got %s, want %s", i, got, c.want)
		}
		if notes := strings.Join(file.Set.Notes, " "); !strings.Contains(notes, c.waiver) {
			t.Errorf("case %d: the notes omit the waiver: %s", i, notes)
		}
	}
}

func TestAmaltheaFaults(t *testing.T) {
	for want, edits := range map[string][]string{
		"has no upperBound":     {`upperBound="300"`, ""},
		"above its upperBound":  {`upperBound="300"`, `upperBound="0"`},
		`has the unit ""`:       {`<lowerBound value="2" unit="ms"`, `<lowerBound value="2"`},
		"not in this file":      {`runnable="short?type=Runnable"`, `runnable="other.amxmi#short"`},
		"calls itself":          {"<!--short-->", `<items xsi:type="am:RunnableCall" runnable="short"/>`},
		"define; rename one":    {"<!--software-->", `<runnables name="long"/>`},
		"no least time":         {`<lowerBound value="2"`, `<lowerBound value="0"`},
		"ReadOptions.CPUClock":  {`frequencyDomain="slow"`, ""},
		`value="-100" is inval`: {`value="100"`, `value="-100"`},
		`the unit "min"`:        {`"5" unit="ms"`, `"5" unit="min"`},
		"invalid XML":           {"<am:Amalthea", `<!DOCTYPE a [<!ENTITY e "5">]><am:Amalthea`, `"5"`, `"&e;"`},
		"only a part":           {"am:Amalthea", "am:SWModel"},
		"nested too deeply":     {"<!--a-->", strings.Repeat("<items>", 40)},
		`Ignore "GPU"`:          {`"CPU"`, `"GPU"`},
		`on "one" (1.280)`:      {`"100"`, `"6100"`, "<!--a-->", amaltheaItem("LabelAccess")},
		"may hold up every task": {`name="bus"`, `name="RES_SCHEDULER"`,
			"<!--a-->", amaltheaAccess("request", "RES_SCHEDULER") + amaltheaAccess("release", "RES_SCHEDULER")},
	} {
		_, err := ReadOne(strings.NewReader(editedAmalthea(edits)), Options{})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAmaltheaNamesWhatItDoesNotJudge(t *testing.T) {
	input := editedAmalthea([]string{"OSEK", "RateMonotonic", "<!--constraints-->", "<eventChains/>"})
	file, err := ReadOne(strings.NewReader(input), Options{Processor: "two"})
	if err != nil || fmt.Sprint(file.Set.Unused) != "[scheduler other_constraints]" {
		t.Fatalf("got %+v, %v", file, err)
	}
}

func TestAmaltheaWarnsOfATaskWithoutWork(t *testing.T) {
	file, err := ReadOne(strings.NewReader(editedAmalthea([]string{`"40"`, `"0"`})), Options{Processor: "two"})
	if err != nil || !strings.Contains(fmt.Sprint(file.Set.Notes), `no execution time to "c"`) {
		t.Fatalf("got %+v, %v", file, err)
	}
}

func TestAmaltheaTakesAClockThatTheModelLacks(t *testing.T) {
	options := Options{Processor: "one", CPUClock: "2MHz"}
	file, err := ReadOne(strings.NewReader(editedAmalthea([]string{`frequencyDomain="slow"`, ""})), options)
	if err != nil || amaltheaMeaning(file) != "a b T=5000 C=200 P=7" {
		t.Fatalf("got %+v, %v", file, err)
	}
	if _, err := ReadOne(strings.NewReader(inventedAmalthea), options); err == nil {
		t.Error("a clock that contradicts the model's is accepted")
	}
}

func FuzzAmalthea(f *testing.F) {
	for _, c := range amaltheaCases {
		f.Add(editedAmalthea(c.edits), c.waiver)
	}
	f.Fuzz(func(t *testing.T, input, waiver string) {
		options := Options{Format: "xml", Processor: "one", Ignore: []string{waiver}}
		file, err := ReadOne(strings.NewReader(input), options)
		if err == nil {
			if err := file.Set.Validate(); err != nil {
				t.Fatal(err)
			}
		}
	})
}
