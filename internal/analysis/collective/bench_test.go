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
		b.ReportMetric(discrete, "us/set")
		b.ReportMetric(perSet(func(tasks model.Set) { ECDF(testsets.Meter(), model.Continuous(tasks)) }), "continuous-us/set")
		b.ReportMetric(perSet(func(tasks model.Set) { literal{true, true}.ecdf(tasks) })/discrete, "x-literal")
	}
}

// The sets are those that plain EDF cannot schedule.
func BenchmarkECDFThirtyTasks(b *testing.B) {
	sets := slices.DeleteFunc(testsets.DrawFitting(b, testsets.Industrial(30), 30), func(tasks model.Set) bool {
		return demand.AtLargest(tasks).Fits(testsets.Meter())
	})
	for b.Loop() {
		var nano, micro, slowest time.Duration
		var accepted int
		for _, tasks := range sets {
			start := time.Now()
			if accepts(ECDF, model.Continuous(tasks)) {
				accepted++
			}
			elapsed := time.Since(start)
			nano, slowest = nano+elapsed, max(slowest, elapsed)
			accepts(ECDF, model.Continuous(testsets.Coarsened(tasks, 1000)))
			micro += time.Since(start) - elapsed
		}
		b.ReportMetric(nano.Seconds()*1e3/float64(len(sets)), "ms/set")
		b.ReportMetric(slowest.Seconds()*1e3, "slowest-ms")
		b.ReportMetric(float64(nano)/float64(micro), "ns/us-cost")
		b.ReportMetric(float64(accepted)/float64(len(sets)), "accepted")
	}
}
