package collective

import (
	"slices"
	"testing"
	"time"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

func BenchmarkECDFPaperWorkload(b *testing.B) {
	sets := testsets.PaperWorkload(b, 1000)
	perSet := func(run func(model.Set)) float64 {
		start := time.Now()
		for _, tasks := range sets {
			run(tasks)
		}
		return time.Since(start).Seconds() * 1e6 / float64(len(sets))
	}
	for b.Loop() {
		discrete := perSet(func(tasks model.Set) { ECDF(testsets.Meter(), model.Discrete(tasks)) })
		continuous := perSet(func(tasks model.Set) { ECDF(testsets.Meter(), model.Continuous(tasks)) })
		everyTick := perSet(func(tasks model.Set) { literal{theorem: theorem2, repaired: true}.ecdf(tasks) })
		b.ReportMetric(discrete, "us/set")
		b.ReportMetric(continuous, "continuous-us/set")
		b.ReportMetric(everyTick/discrete, "x-literal")
	}
}

// The sets are those that plain EDF cannot schedule.
func BenchmarkECDFThirtyTasks(b *testing.B) {
	plainFits := func(tasks model.Set) bool { return demand.AtLargest(tasks).Fits(testsets.Meter()) }
	sets := slices.DeleteFunc(testsets.DrawFitting(b, testsets.Industrial(30), 30), plainFits)
	for b.Loop() {
		var nano, micro, slowest time.Duration
		var accepted int
		for _, tasks := range sets {
			start := time.Now()
			if accepts(ECDF, model.Continuous(tasks)) {
				accepted++
			}
			elapsed := time.Since(start)
			nano += elapsed
			slowest = max(slowest, elapsed)

			accepts(ECDF, model.Continuous(testsets.Coarsened(tasks, 1000)))
			micro += time.Since(start) - elapsed
		}
		b.ReportMetric(nano.Seconds()*1e3/float64(len(sets)), "ms/set")
		b.ReportMetric(slowest.Seconds()*1e3, "slowest-ms")
		b.ReportMetric(float64(nano)/float64(micro), "ns/us-cost")
		b.ReportMetric(float64(accepted)/float64(len(sets)), "accepted")
	}
}
