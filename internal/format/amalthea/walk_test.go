package amalthea

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"mcsched/internal/format/xmltree"
)

func read(tb testing.TB, document string) (*Model, *xmltree.Error) {
	root, fault := xmltree.Parse([]byte(document), math.MaxInt)
	if fault != nil {
		tb.Fatal(fault)
	}
	return Read(root, Settings{Clock: big.NewRat(1, 1)})
}

// invented returns a model with one cooperative task.
func invented(items, others string) string {
	return `<Amalthea><swModel><tasks name="t" stimuli="s" preemption="cooperative"><activityGraph>` + items +
		`</activityGraph></tasks>` + others + `</swModel>
		<osModel><semaphores name="bus" priorityCeilingProtocol="true"/></osModel><stimuliModel>
		<stimuli xsi:type="PeriodicStimulus" name="s"><recurrence value="1" unit="s"/></stimuli>
		</stimuliModel></Amalthea>`
}

func ticks(count int) string {
	return fmt.Sprintf(`<items xsi:type="Ticks"><default xsi:type="DiscreteValueConstant" value="%d"/></items>`, count)
}

// randomItems returns a graph and every path through it. In a path, x is a cycle and | a schedule point.
func randomItems(random *rand.Rand, depth int, withPoints bool) (items string, paths []string) {
	paths = []string{""}
	for range 1 + random.IntN(3) {
		count := random.IntN(9)
		item, ways := ticks(count), []string{strings.Repeat("x", count)}
		switch kind := random.IntN(4); {
		case kind == 0 && withPoints:
			item, ways = `<items xsi:type="SchedulePoint"/>`, []string{"|"}
		case kind == 1 && depth > 0:
			left, leftWays := randomItems(random, depth-1, withPoints)
			right, rightWays := randomItems(random, depth-1, withPoints)
			item = `<items xsi:type="ProbabilitySwitch"><entries>` + left + `</entries><entries>` + right +
				`</entries></items>`
			ways = append(leftWays, rightWays...)
		}
		items += item
		var longer []string
		for _, path := range paths {
			for _, way := range ways {
				longer = append(longer, path+way)
			}
		}
		paths = longer
	}
	return items, paths
}

func TestTheWalkMatchesListingEveryPath(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const access = `<items xsi:type="SemaphoreAccess" semaphore="bus" access="%s"/>`
	for range 300 {
		free, freePaths := randomItems(random, 2, true)
		locked, lockedPaths := randomItems(random, 1, false)
		items := `<items xsi:type="SchedulePoint"/>` + free + ticks(1) +
			fmt.Sprintf(access, "request") + locked + fmt.Sprintf(access, "release")

		var budget, stretch, section int
		for _, before := range freePaths {
			for _, inside := range lockedPaths {
				path := before + "x" + inside
				budget = max(budget, strings.Count(path, "x"))
				section = max(section, len(inside))
				for run := range strings.SplitSeq(path, "|") {
					stretch = max(stretch, len(run))
				}
			}
		}
		model, fault := read(t, invented(items, ""))
		if fault != nil || len(model.Obstacles) > 0 {
			t.Fatal(fault, model)
		}
		task := model.Tasks[0]
		got := fmt.Sprint(task.Budget, task.Stretch, task.Sections[0].Length)
		if want := fmt.Sprintf("%d/1 %d/1 %d/1", budget, stretch, section); got != want {
			t.Fatalf("got %s, want %s for %s", got, want, items)
		}
	}
}

func TestCallsThatDoubleEndAtTheLimit(t *testing.T) {
	const levels = 60
	call := func(i int) string { return fmt.Sprintf(`<items xsi:type="RunnableCall" runnable="r%d"/>`, i) }
	padding := strings.Repeat("n", 1000*bytesPerStep) // It uses up the steps sooner.
	runnables := fmt.Sprintf(`<runnables name="r%d" description=%q/>`, levels, padding)
	for i := range levels {
		runnables += fmt.Sprintf(`<runnables name="r%d"><callGraph>%s%[2]s</callGraph></runnables>`, i, call(i+1))
	}
	if _, fault := read(t, invented(call(0), runnables)); fault == nil || !strings.Contains(fault.Cause, "steps") {
		t.Fatalf("got %v, want the limit on steps", fault)
	}
}

// BenchmarkRead takes models of 1 to 10 times the bytes, runnables and labels of the WATERS 2017 challenge.
func BenchmarkRead(b *testing.B) {
	const runnables, accesses, labels = 1250, 12, 8
	access := `<items xsi:type="am:LabelAccess" data="Label_4071?type=Label" access="read">
		<statistic><value xsi:type="am:SingleValueStatistic" value="2.0"/></statistic></items>` +
		strings.Repeat(" ", 100)
	label := `<labels name="Label_4071" constant="true"><size value="8" unit="bit"/></labels>` +
		strings.Repeat(" ", 100)
	for _, times := range []int{1, 2, 5, 10} {
		var calls, others strings.Builder
		for i := range times * runnables {
			fmt.Fprintf(&calls, `<items xsi:type="am:RunnableCall" runnable="r%d?type=Runnable"/>`, i)
			fmt.Fprintf(&others, `<runnables name="r%d"><activityGraph>%s%s</activityGraph></runnables>%s`,
				i, ticks(i), strings.Repeat(access, accesses), strings.Repeat(label, labels))
		}
		document := invented(calls.String(), others.String())
		b.Run(fmt.Sprint(times, "x"), func(b *testing.B) {
			b.SetBytes(int64(len(document)))
			b.ReportAllocs()
			for b.Loop() {
				if _, fault := read(b, document); fault != nil {
					b.Fatal(fault)
				}
			}
			b.ReportMetric(float64(len(document))/1e6, "MB")
		})
	}
}
