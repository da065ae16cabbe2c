package engine

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/infeasible"
	"mcsched/internal/model"
)

// This file words the proofs of infeasibility on several cores.

// sharesNamed is how many of a witness's largest shares a story names.
const sharesNamed = 3

func told(reason model.Reason, witness *model.Overload, story func(model.Words) string) model.Outcome {
	outcome := infeasibleOutcome(reason, witness)
	outcome.Story = story
	return outcome
}

func noSchedulerOn(cores int) string {
	if cores == 1 {
		return "No scheduler can meet these deadlines on one core."
	}
	return fmt.Sprintf("No scheduler can meet these deadlines on %d cores, even if jobs move between them.", cores)
}

func misfitStory(m infeasible.Misfit) func(model.Words) string {
	return func(w model.Words) string {
		var who string
		if m.Interrupt {
			who = "the interrupt " + w.Interrupt(m.Index)
		} else {
			who = fmt.Sprintf("in %s, %s", w.Mode(m.Mode), w.Task(m.Index))
		}
		limit := fmt.Sprintf("its period of %s, and its jobs run one after another", w.Time(m.Period, 1))
		if m.Late {
			limit = "its deadline of " + w.Time(m.Deadline, 1)
		}
		if m.Late && m.Jitter > 0 {
			limit += " less its jitter of " + w.Time(m.Jitter, 1)
		}
		return fmt.Sprintf("No number of cores is enough: %s needs %s, which is more than %s.",
			who, w.Time(m.Budget, 1), limit)
	}
}

func utilisationStory(load demand.Workload, mode, cores int) func(model.Words) string {
	return func(w model.Words) string {
		var sum float64 // It is only shown.
		for _, stream := range load.Streams {
			sum += float64(stream.Budget) / float64(stream.Period)
		}
		for _, source := range load.Interference {
			sum += float64(source.Cost) / float64(source.Period)
		}
		amount := fmt.Sprintf("%.3f", sum)
		if amount == fmt.Sprintf("%d.000", cores) {
			amount = fmt.Sprintf("just above %d, compared exactly", cores)
		}
		return fmt.Sprintf("%s In %s the utilisation is %s.", noSchedulerOn(cores), w.Mode(mode), amount)
	}
}

func intervalStory(witness *model.Overload, mode, cores int) func(model.Words) string {
	return func(w model.Words) string {
		return fmt.Sprintf("%s In %s, if the tasks are released together, %s",
			noSchedulerOn(cores), w.Mode(mode), tooMuch(w, witness, cores))
	}
}

func switchStory(witness *model.Overload, overrun infeasible.Overrun, cores int) func(model.Words) string {
	return func(w model.Words) string {
		forced := witness.Forced
		scene := fmt.Sprintf("Release every task at 0 with its budget of %s, and let jobs released from %s on "+
			"take that of %s if they have one.", w.Mode(overrun.From), w.Time(forced.From, 1), w.Mode(overrun.To))
		if forced.Slowed {
			scene += " The other tasks arrive at their degraded periods."
		}
		when := fmt.Sprintf("at %s. Then", w.Time(witness.Switch, 1))
		if forced.Earliest < forced.Latest {
			when = fmt.Sprintf("between %s and %s, and no instant leaves room. If it shows at %s,",
				w.Time(forced.Earliest, 1), w.Time(forced.Latest, 1), w.Time(witness.Switch, 1))
		}
		return fmt.Sprintf("%s None can see an overrun coming. %s The first overrun shows %s %s",
			noSchedulerOn(cores), scene, when, tooMuch(w, witness, cores))
	}
}

// tooMuch ends a sentence with a witness's figures, and adds its largest shares.
func tooMuch(w model.Words, witness *model.Overload, cores int) string {
	shares := slices.Concat(witness.Shares, witness.Interference)
	var largest []int
	for i, share := range shares {
		if share > 0 {
			largest = append(largest, i)
		}
	}
	slices.SortStableFunc(largest, func(a, b int) int { return cmp.Compare(shares[b], shares[a]) })

	var named []string
	for _, i := range largest[:min(sharesNamed, len(largest))] {
		name, index := w.Task, i
		if i >= len(witness.Shares) {
			name, index = w.Interrupt, i-len(witness.Shares)
		}
		named = append(named, fmt.Sprintf("%s (%s)", name(index), w.Time(shares[i], 1)))
	}
	return fmt.Sprintf("the first %s must hold %s of work, and the cores can do %s. The largest shares: %s.",
		w.Time(witness.Length, 1), w.Time(witness.Demand, 1), w.Time(model.Time(cores)*witness.Length, 1),
		strings.Join(named, ", "))
}
