package partition

import (
	"context"
	"iter"
	"math/rand/v2"
	"slices"
	"testing"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/work"
)

// assignments yields every way to give each item a core.
func assignments(items, cores int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		coreOf := make([]int, items)
		for yield(coreOf) {
			item := 0
			for ; item < items && coreOf[item] == cores-1; item++ {
				coreOf[item] = 0
			}
			if item == items {
				return
			}
			coreOf[item]++
		}
	}
}

func itemsOn(coreOf []int, core int) []int {
	var items []int
	for item, own := range coreOf {
		if own == core {
			items = append(items, item)
		}
	}
	return items
}

// keepsTheRules reports whether an assignment honours the pins, and keeps each resource on one core.
func keepsTheRules(q Question, coreOf []int) bool {
	for item, pin := range q.Pins {
		if pin != Free && coreOf[item] != pin {
			return false
		}
	}
	for _, a := range q.Problem.Sections {
		for _, b := range q.Problem.Sections {
			if a.Resource == b.Resource && a.Resource != model.Processor && coreOf[a.Task] != coreOf[b.Task] {
				return false
			}
		}
	}
	return true
}

// oracle judges whole assignments, with no estimate and no pruning.
type oracle struct {
	Question
	known map[string]bool
}

func newOracle(q Question) oracle { return oracle{q, map[string]bool{}} }

func (o oracle) passes(coreOf []int) bool {
	if !keepsTheRules(o.Question, coreOf) {
		return false
	}
	for core := range o.Cores {
		items := itemsOn(coreOf, core)
		key := keyOf(items)
		if _, isKnown := o.known[key]; !isKnown {
			o.known[key] = items == nil ||
				o.Test.Alone(context.Background(), o.Problem.Only(items)).Verdict == model.Schedulable
		}
		if !o.known[key] {
			return false
		}
	}
	return true
}

func (o oracle) anyPasses() bool {
	for coreOf := range assignments(o.Problem.Items(), o.Cores) {
		if o.passes(coreOf) {
			return true
		}
	}
	return false
}

// smallQuestion joins a small system for each core, so that about half can be placed.
func smallQuestion(random *rand.Rand, cores int) Question {
	features := slices.Concat(testsets.GeneralFeatures, testsets.ModeFeatures[:2], make([]model.Features, 4))
	var all model.System
	for range cores {
		part := testsets.SmallModeSystem(random, features[random.IntN(len(features))], 6/cores, 12)
		firstResource := random.IntN(all.Resources())
		for _, section := range part.Sections {
			section.Task += len(all.Tasks)
			if section.Resource != model.Processor {
				section.Resource += firstResource
			}
			all.Sections = append(all.Sections, section)
		}
		all.Tasks = append(all.Tasks, part.Tasks.Untightened()...)
		all.Interrupts = append(all.Interrupts, part.Interrupts[:min(1, len(part.Interrupts))]...)
	}

	q := Question{Problem: model.Discrete(nil).WithSystem(all), Cores: cores, Test: engine.Auto}
	if random.IntN(4) == 0 {
		kernel := model.Overheads{ContextSwitch: 1, Release: 1}
		q.Problem = model.Discrete(nil).WithSystem(all.Scaled(20)).Charged(kernel)
		q.Problem.Tick = 20
	}
	q.Problem.Continuous = q.Problem.Tick > 1 || random.IntN(2) == 0
	if random.IntN(3) == 0 {
		for range q.Problem.Items() {
			q.Pins = append(q.Pins, max(Free, random.IntN(3*cores)-2*cores))
		}
	}
	return q
}

func TestTheDefaultPlacesWhatSomeAssignmentDoes(t *testing.T) {
	random := testsets.Random(1)
	counts := map[model.Reason]int{}
	for k := range testsets.Count(600) {
		q := smallQuestion(random, 2+k%2)
		q.PreferMargin = k%8 < 2
		answer := Auto.Place(t.Context(), q)
		counts[answer.Reason]++
		o := newOracle(q)
		switch {
		case answer.Placed() && !o.passes(answer.CoreOf):
			t.Fatalf("%v, pins %v: %v does not pass", q.Problem.System(), q.Pins, answer.CoreOf)
		case !answer.Placed() && o.anyPasses():
			t.Fatalf("%v, pins %v: %s, but a partition passes", q.Problem.System(), q.Pins, answer.Reason)
		}
	}
	if least := testsets.Count(600) / 6; counts[""] < least || counts[model.NoPartitionPasses] < least {
		t.Errorf("the answers are %v, which is too one-sided to show much", counts)
	}
}

func TestEachCoreComesWithDeadlinesThatPass(t *testing.T) {
	random := testsets.Random(2)
	for range testsets.Count(300) {
		q := smallQuestion(random, 2)
		answer := Auto.Place(t.Context(), q)
		for core, outcome := range answer.Outcomes {
			items := itemsOn(answer.CoreOf, core)
			if items == nil {
				continue
			}
			own := q.Problem.Only(items)
			own.Tasks = own.Tasks.WithVirtuals(outcome.Virtuals)
			if verdict := engine.WindowTest.Alone(t.Context(), own).Verdict; verdict != model.Schedulable {
				t.Fatalf("%v is %s", own.System(), verdict)
			}
		}
	}
}

func TestTheFewestCoresAreTheFewestOfAnyAssignment(t *testing.T) {
	random := testsets.Random(3)
	claims := 0
	for range testsets.Count(200) {
		q := smallQuestion(random, 2)
		q.Pins = nil
		q.Cores = 1
		found := Auto.PlaceOnFewest(t.Context(), q, 3)
		for q.Cores = 1; q.Cores < 3 && !newOracle(q).anyPasses(); {
			q.Cores++
		}
		o := newOracle(q)
		if found.Placed() != o.anyPasses() || found.Placed() && (found.Cores != q.Cores || !o.passes(found.CoreOf)) {
			t.Fatalf("%v: got %+v, and the fewest are %d", q.Problem.System(), found, q.Cores)
		}
		if found.NoFewerPass {
			claims++
		}
	}
	if claims == 0 {
		t.Error("no search showed that fewer cores fail")
	}
}

func TestThePreferredPlacementHasTheMostMargin(t *testing.T) {
	random := testsets.Random(4)
	improved := 0
	for range testsets.Count(60) {
		var tasks model.Set
		for range 3 {
			tasks = append(tasks, testsets.Small(random, 2, 30).Untightened()...)
		}
		q := Question{Problem: model.Continuous(tasks), Cores: 3, Test: engine.Auto}
		first := Auto.Place(t.Context(), q)
		if !first.Placed() {
			continue
		}
		q.PreferMargin = true
		best := Auto.Place(t.Context(), q)

		at := func(factor int64) oracle {
			return newOracle(Question{Problem: grown(q.Problem, factor), Cores: q.Cores, Test: q.Test})
		}
		factor := int64(unity)
		for at(factor).passes(best.CoreOf) {
			factor += factor / 50
		}
		if at(factor + factor/100).anyPasses() {
			t.Fatalf("%v: %v fails at a factor of %d/%d, and another passes beyond", tasks, best.CoreOf, factor, unity)
		}
		if !at(factor - factor/25).passes(first.CoreOf) {
			improved++
		}
	}
	if improved == 0 && !testing.Short() {
		t.Error("the first placement was always the best, so this shows nothing")
	}
}

// fullCores returns LO tasks that all but fill the cores, in threes. Balancing alone does not find that.
func fullCores(random *rand.Rand, cores int) model.Set {
	const period = 1000
	var tasks model.Set
	for range cores {
		a, b := model.Time(150+random.IntN(450)), model.Time(150+random.IntN(200))
		for _, budget := range []model.Time{a, b, period - a - b} {
			tasks = append(tasks, model.LO(period+12, period+12, budget))
		}
	}
	random.Shuffle(len(tasks), func(a, b int) { tasks[a], tasks[b] = tasks[b], tasks[a] })
	return tasks
}

func TestARepairPlacesWhatIsTooLargeForTheCompleteSearch(t *testing.T) {
	const cores = 24
	q := Question{Problem: model.Discrete(fullCores(testsets.Random(4), cores)), Cores: cores, Test: engine.Auto}
	if p := newPlacer(t.Context(), q); p.judge.allPass(p.balanced(), patient) || len(p.groups) <= mostEnumerated {
		t.Fatal("the set needs no repair")
	}
	if answer := Auto.Place(t.Context(), q); !answer.Placed() || !newOracle(q).passes(answer.CoreOf) {
		t.Errorf("got %+v", answer)
	}
}

func TestNoSetThatPassesIsTakenForOverloaded(t *testing.T) {
	random := testsets.Random(6)
	overloaded := 0
	for range testsets.Count(3000) {
		q := smallQuestion(random, 2)
		q.Pins = nil
		p := newPlacer(t.Context(), q)
		var members []int
		for member := range p.groups {
			if random.IntN(2) == 0 {
				members = append(members, member)
			}
		}
		if !p.judge.loads.overloaded(p.judge.loads.sum(p.meter, members)) {
			continue
		}
		overloaded++
		own := q.Problem.Only(itemsOf(p.groups, members))
		if q.Test.Alone(t.Context(), own).Verdict == model.Schedulable {
			t.Fatalf("%v passes", own.System())
		}
	}
	if overloaded == 0 {
		t.Error("no set was overloaded")
	}
}

func TestAFailureThatIsNotFinalClaimsNoMore(t *testing.T) {
	givesUp := *engine.Auto
	givesUp.Run = func(meter *work.Meter, p model.Problem) model.Outcome {
		if len(p.Tasks) > 1 {
			return model.Failed(model.SearchFailed, nil)
		}
		return engine.Auto.Run(meter, p)
	}
	light := model.LO(10, 10, 1)
	q := Question{Problem: model.Discrete(model.Set{light, light, light}), Cores: 2, Test: &givesUp}
	if reason := Auto.Place(t.Context(), q).Reason; reason != model.NoPartitionFound {
		t.Errorf("got %q", reason)
	}
}

func TestAnEndedContextPlacesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	q := Question{Problem: model.Discrete(fullCores(testsets.Random(7), 4)), Cores: 4, Test: engine.Auto}
	for _, strategy := range Strategies {
		for _, answer := range []Answer{strategy.Place(ctx, q), strategy.PlaceOnFewest(ctx, q, 8).Answer} {
			if answer.Reason != model.Interrupted {
				t.Errorf("%s: got %+v", strategy.Name, answer)
			}
		}
	}
}
