package engine

import (
	"runtime"
	"slices"
	"testing"
	"time"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// tally is how the default fared on some problems.
type tally struct {
	milliseconds []float64
	proved       int
	mostBytes    uint64
}

func (t *tally) add(b *testing.B, p model.Problem) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	start := time.Now()
	if Auto.Answer(b.Context(), p).Verdict == model.Schedulable {
		t.proved++
	}
	t.milliseconds = append(t.milliseconds, time.Since(start).Seconds()*1e3)
	runtime.ReadMemStats(&after)
	t.mostBytes = max(t.mostBytes, after.TotalAlloc-before.TotalAlloc)
}

func (t *tally) report(b *testing.B, name string) (median, mean float64) {
	slices.Sort(t.milliseconds)
	for _, each := range t.milliseconds {
		mean += each / float64(len(t.milliseconds))
	}
	median = t.milliseconds[len(t.milliseconds)/2]
	b.ReportMetric(median, name+"-median-ms")
	b.ReportMetric(mean, name+"-mean-ms")
	b.ReportMetric(float64(t.proved), name+"-proved")
	b.ReportMetric(float64(t.mostBytes)/1e6, name+"-most-MB")
	return median, mean
}

// BenchmarkRealSystems analyses 100 sets of 100 tasks in nanoseconds, without and with
// jitter on half of them, 5 interrupts and 10 resources.
func BenchmarkRealSystems(b *testing.B) {
	sets := testsets.DrawFitting(b, testsets.Industrial(100), 100)
	for b.Loop() {
		var plain, real tally
		for k, tasks := range sets {
			plain.add(b, model.Continuous(tasks))
			real.add(b, model.Continuous(nil).WithSystem(testsets.RealSystem.AddTo(slices.Clone(tasks), 1, uint64(k))))
		}
		plainMedian, plainMean := plain.report(b, "plain")
		realMedian, realMean := real.report(b, "real")
		b.ReportMetric(realMedian/plainMedian, "median-ratio")
		b.ReportMetric(realMean/plainMean, "mean-ratio")
	}
}
