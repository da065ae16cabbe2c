package window

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"mcsched/internal/analysis/collective"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/model"
	"mcsched/internal/study/generate"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/exhaustive"
	"mcsched/internal/work"
)

type algorithm func(*work.Meter, model.Problem) model.Outcome

// benchAllowance is ten times a method's, so that few runs are cut short.
const benchAllowance = 1e10

// timed returns an algorithm's outcome, and the milliseconds that it took.
func timed(run algorithm, p model.Problem) (model.Outcome, float64) {
	meter := testsets.Meter()
	start := time.Now()
	outcome := meter.Decide(benchAllowance, func() model.Outcome { return run(meter, p) })
	return outcome, time.Since(start).Seconds() * 1e3
}

func accepts(run algorithm, p model.Problem) bool {
	outcome, _ := timed(run, p)
	return outcome.Verdict == model.Schedulable
}

func industrial(periods string, tasks int) generate.UUniFast {
	recipe := testsets.Industrial(tasks)
	switch periods {
	case "decade":
		recipe.MinPeriod = recipe.MaxPeriod / 10
	case "harmonic":
		for period := Time(1_000_003); period < 11e8; period *= 2 {
			recipe.Periods = append(recipe.Periods, period)
		}
	}
	return recipe
}

// classOf says how a search on the tasks ended.
func classOf(outcome model.Outcome, tasks model.Set) string {
	switch {
	case outcome.Verdict != model.Schedulable:
		return "unproved"
	case slices.Equal(outcome.Virtuals, tasks.Virtuals()):
		return "untightened"
	}
	return "tightened"
}

func BenchmarkWindowSearch(b *testing.B) {
	sizes := []struct{ tasks, sets int }{{30, 300}, {100, 100}, {300, 30}, {1000, 15}}
	for _, periods := range []string{"spread", "decade", "harmonic"} {
		for _, size := range sizes {
			b.Run(fmt.Sprint(periods, "/", size.tasks), func(b *testing.B) {
				sets := testsets.DrawFitting(b, industrial(periods, size.tasks), size.sets)
				for b.Loop() {
					times := map[string][]float64{}
					for _, tasks := range sets {
						outcome, elapsed := timed(Search, model.Continuous(tasks))
						class := classOf(outcome, tasks)
						times[class] = append(times[class], elapsed)
						times["all"] = append(times["all"], elapsed)
					}
					for class, ms := range times {
						slices.Sort(ms)
						b.ReportMetric(float64(len(ms)), class+"-sets")
						b.ReportMetric(ms[len(ms)/2], class+"-median-ms")
						b.ReportMetric(ms[len(ms)*99/100], class+"-p99-ms")
					}
				}
			})
		}
	}
}

func BenchmarkWindowAgainstOthers(b *testing.B) {
	paper := testsets.PaperWorkload(b, 10_000)
	large := testsets.DrawFitting(b, testsets.Industrial(30), 200)
	searches := map[string]algorithm{"ecdf": collective.ECDF, "greedy": ekbergyi.Greedy}
	for b.Loop() {
		var window, ecdf float64
		for _, tasks := range paper {
			_, one := timed(Search, model.Discrete(tasks))
			_, other := timed(collective.ECDF, model.Discrete(tasks))
			window += one
			ecdf += other
		}
		b.ReportMetric(window/ecdf, "paper-cost/ECDF")

		var ratios []float64
		counts := map[string]float64{"lost": 0}
		for _, tasks := range large {
			outcome, nano := timed(Search, model.Continuous(tasks))
			_, micro := timed(Search, model.Continuous(testsets.Coarsened(tasks, 1000)))
			ratios = append(ratios, nano/micro)
			var published bool
			for name, run := range searches {
				if accepts(run, model.Continuous(tasks)) {
					counts[name]++
					published = true
				}
			}
			if outcome.Verdict == model.Schedulable {
				counts["window"]++
			} else if published {
				counts["lost"]++
			}
		}
		slices.Sort(ratios)
		b.ReportMetric(ratios[len(ratios)/2], "ns/us-cost")
		for name, count := range counts {
			b.ReportMetric(count, name+"-sets")
		}
	}
}

// BenchmarkWindowAcceptance counts sets rather than time.
func BenchmarkWindowAcceptance(b *testing.B) {
	for _, n := range []int{4, 6} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				counts := map[string]float64{}
				for k := range 1000 {
					tasks := testsets.Draw(b, testsets.Hardest(n), k)
					count := func(name string, run algorithm, p model.Problem) {
						if accepts(run, p) {
							counts[name]++
						}
					}
					p := model.Discrete(tasks)
					count("greedy", ekbergyi.Greedy, p)
					count("ecdf", collective.ECDF, p)
					count("exhaustive-test", collective.Exhaustive, p)
					count("window", Search, p)
					count("exhaustive-exact", exhaustive.Exact, p)
					count("window-continuous", Search, model.Continuous(tasks))
				}
				for name, count := range counts {
					b.ReportMetric(count, name)
				}
			}
		})
	}
}
