package mcsched

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"mcsched/internal/engine/grid"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/task"
)

// newResult puts an outcome in the user's names and units.
func newResult(g *grid.Grid, outcome model.Outcome) Result {
	r := Result{
		FormatVersion: FormatVersion, Name: g.Set.Name, Verdict: Verdict(outcome.Verdict.String()),
		Algorithm: outcome.Algorithm, Reason: string(outcome.Reason), TimeModel: Discrete,
		Unit: g.Unit, Tick: Quantity{g.Time(g.Problem.Tick)}, Utilisation: utilisation(g.Problem.Tasks),
		Witness: witness(g, outcome.Overload), Assumptions: slices.Concat(g.Set.Notes, g.Assumptions),
	}
	if r.Test, r.Factor = outcome.Test, outcome.Factor; outcome.BusyInterval > 0 {
		r.BusyInterval = Quantity{g.Time(outcome.BusyInterval)}
	}
	if g.Problem.Continuous {
		r.TimeModel = Continuous
	}
	if outcome.Verdict == model.Schedulable || outcome.Verdict == model.NoMissFound || outcome.Reason == model.PrintedTestOnly {
		r.Tasks = taskResults(g, outcome)
	}
	r.Message = strings.TrimSpace(message(g, outcome, r.Witness) + " " + outcome.Detail)
	if outcome.Verdict == model.NotProven && g.Problem.Rounded {
		r.Message += " These figures are for the rounded times, and rounding may be the cause; use fewer digits, or a narrower range of times."
	}
	if outcome.Verdict == model.Misses {
		r.Miss, r.Scenario = missAndScenario(g, outcome)
		r.Message = strings.TrimSpace(fmt.Sprintf("A deadline can be missed: %s. %s", r.Miss, r.Message))
	}
	return r
}

func missAndScenario(g *grid.Grid, outcome model.Outcome) (*Miss, *Scenario) {
	at := func(t model.Time) Quantity { return Quantity{g.Fraction(t, outcome.Scenario.Scale)} }
	s := &Scenario{FormatVersion: FormatVersion, Unit: g.Unit, VirtualDeadlines: map[string]Quantity{}}
	for i, virtual := range outcome.Virtuals {
		s.VirtualDeadlines[g.Name(i)] = Quantity{g.Time(virtual)}
	}
	if outcome.Scenario.Priorities != nil {
		s.VirtualDeadlines, s.Priorities = nil, g.Ranked(outcome.Scenario.Priorities)
	}
	for _, b := range outcome.Scenario.Bursts {
		job := ScenarioJob{Task: g.Name(b.Task), Release: at(b.Release), Execution: at(b.Execution)}
		if b.Count > 1 {
			job.Count = int64(b.Count)
		}
		s.Jobs = append(s.Jobs, job)
	}
	for _, i := range outcome.Scenario.TieOrder {
		s.TieOrder = append(s.TieOrder, g.Name(i))
	}
	for _, tie := range outcome.Scenario.Ties {
		s.Ties = append(s.Ties, ScenarioTie{at(tie.At), g.Name(tie.Task)})
	}
	miss := outcome.Miss
	return &Miss{g.Name(miss.Task), at(miss.Release), at(miss.Deadline), at(miss.Finish)}, s
}

func utilisation(tasks model.Set) (u Utilisation) {
	for _, t := range tasks {
		u.LO += float64(t.BudgetLO) / float64(t.Period)
		if t.HI {
			u.HI += float64(t.BudgetHI) / float64(t.Period)
		}
	}
	return Utilisation{math.Round(u.LO*1e6) / 1e6, math.Round(u.HI*1e6) / 1e6}
}

func taskResults(g *grid.Grid, outcome model.Outcome) []TaskResult {
	results := make([]TaskResult, len(g.Set.Tasks))
	for i, t := range g.Set.Tasks {
		if results[i].Name = g.Set.TaskName(i); outcome.Virtuals != nil { // A task that does nothing keeps its deadline.
			results[i].VirtualDeadline = Quantity{t.Deadline.Or(t.Period).In(g.Unit)}
		}
	}
	for i, at := range g.Index {
		result, isHI := &results[at], g.Problem.Tasks[i].HI
		if outcome.Virtuals != nil {
			result.VirtualDeadline = Quantity{g.Time(outcome.Virtuals[i])}
		}
		if outcome.Steps != nil && isHI {
			result.Step = Quantity{g.Time(outcome.Steps[i])}
		}
		if outcome.Priorities != nil {
			result.Priority = outcome.Priorities[i]
		}
		if outcome.Responses != nil {
			if result.ResponseLO = (Quantity{g.Time(outcome.Responses[i].LO)}); isHI {
				result.ResponseHI = Quantity{g.Time(outcome.Responses[i].HI)}
			}
		}
		if outcome.Jobs != nil {
			result.Jobs = int64(outcome.Jobs[i])
		}
		if outcome.JobPriorities != nil {
			result.JobPriorities = outcome.JobPriorities[i]
		}
	}
	return results
}

func witness(g *grid.Grid, overload *model.Overload) *Witness {
	if overload == nil {
		return nil
	}
	w := &Witness{
		Mode: string(overload.Mode), Length: Quantity{g.Time(overload.Length)}, Demand: Quantity{g.Time(overload.Demand)},
		BetweenTicks: overload.BetweenTicks,
	}
	if overload.Mode == model.ModeSwitch || overload.Mode == model.ModeForced {
		w.SwitchAt = Quantity{g.Time(overload.Switch)}
	}
	if overload.Forced != nil {
		w.OverrunFrom = Quantity{g.Time(overload.Forced.From)}
	}
	shares := slices.Clone(overload.Shares)
	for ; len(shares) > len(g.Index)+1; shares = shares[:len(shares)-1] { // The kernel is one contributor.
		shares[len(g.Index)] += shares[len(shares)-1]
	}
	for i, share := range shares {
		if share > 0 {
			w.Contributors = append(w.Contributors, Contributor{g.Name(i), Quantity{g.Time(share)}})
		}
	}
	slices.SortStableFunc(w.Contributors, func(a, b Contributor) int { return b.Demand.Compare(a.Demand.Time) })
	return w
}

var reasons = map[model.Reason]string{
	model.OverloadLO:        "No scheduler can meet these deadlines, even if no job overruns.",
	model.OverloadHI:        "No scheduler can meet the HI deadlines at the HI budgets, even with every LO task dropped.",
	model.OverloadSwitch:    "No scheduler can meet these deadlines, since none can see an overrun coming.",
	model.NoPrioritiesPass:  "No order of priorities passes the test.",
	model.RoundingNotProven: "The test holds for unrounded deadlines, but those on this tick could not be proved; try a finer --tick.",
	model.TestFailed:        "The test failed, which does not show that a deadline can be missed.",
	model.SearchFailed:      "The search found no virtual deadlines that pass its test; others may exist.",
	model.PrintedTestOnly: "The printed test accepted these deadlines, but it is unsound and no sound test confirms them. " +
		"Do not run with them.",
	model.BudgetExhausted: "The work budget ran out before a proof was found; --effort raises it.",
	model.HorizonOutOfReach: "A mode's utilisation is 1, or too close to it, and the hyperperiod is too long to examine. " +
		"Lower a budget slightly, or make the periods multiples of one another.",
	model.StateLimit: "The set has too many states to explore. Use a demand test, a coarser --tick, or a larger --max-states.",
	model.MissNotAsWritten: "The set can miss as analysed, with its times rounded or its deadlines cut to the periods, " +
		"but no miss was shown for the values as written.",
	model.GridExplored: "No deadline is missed when events fall on a grid twice as fine as the set's own. " +
		"That proves nothing in continuous time; --time discrete gives a proof for whole ticks.",
	model.SimulatedOnly:   "No deadline is missed with synchronous periodic releases. That proves nothing: other releases may miss.",
	model.NoDeadlinesPass: "No virtual deadlines on this tick pass the test: the search was complete.",
	model.NoDeadlinesSafe: "Every choice of virtual deadlines on this tick can miss in the set as analysed. Another scheduler may succeed.",
	model.Interrupted:     "The analysis was stopped before it finished.",
}

func message(g *grid.Grid, outcome model.Outcome, w *Witness) string {
	switch {
	case outcome.Verdict == model.Schedulable:
		return provedMessage(g, outcome)
	case w != nil && outcome.Verdict == model.Misses:
		return "The test failed as follows. " + describe(g, outcome.Overload, w)
	case w != nil && outcome.Virtuals != nil:
		return reasons[outcome.Reason] + " One attempt fails as follows. " + describe(g, outcome.Overload, w)
	case w != nil:
		return reasons[outcome.Reason] + " " + describe(g, outcome.Overload, w)
	case outcome.Culprits != nil:
		names := make([]string, min(len(outcome.Culprits), 8))
		for k := range names {
			names[k] = g.Name(outcome.Culprits[k])
		}
		if more := len(outcome.Culprits) - len(names); more > 0 {
			names = append(names, fmt.Sprintf("and %d more", more))
		}
		return reasons[outcome.Reason] + " None of these can go below the others: " + strings.Join(names, ", ") + "."
	case outcome.Verdict == model.Infeasible:
		return reasons[outcome.Reason] + " The utilisation exceeds 1, compared exactly, so every long enough interval is overloaded."
	}
	return reasons[outcome.Reason]
}

func provedMessage(g *grid.Grid, outcome model.Outcome) string {
	if outcome.Virtuals == nil {
		return "Every deadline that must hold does, with these priorities."
	}
	var tightened int
	for i, t := range g.Plain {
		if written := g.Set.Tasks[g.Index[i]]; outcome.Virtuals[i] < t.Deadline || written.Deadline.Compare(written.Period) > 0 {
			tightened++
		}
	}
	if tightened == 0 {
		return "Every deadline that must hold does, with no deadline tightened."
	}
	return fmt.Sprintf("Every deadline that must hold does, with %s tightened.", plaintext.Count(tightened, "deadline"))
}

var intervals = map[model.Mode]string{
	model.ModeLO:    "In LO mode, jobs released and due within an interval of %s need %s",
	model.ModeHI:    "In HI mode, jobs due within an interval of %s can need %s",
	model.ModePlain: "At their largest budgets, jobs released and due within an interval of %s need %s",
}

func describe(g *grid.Grid, overload *model.Overload, w *Witness) string {
	show := func(t task.Time) string { return plaintext.Time(t) }
	text := fmt.Sprintf(intervals[overload.Mode], show(w.Length.Time), show(w.Demand.Time))
	if overload.Mode == model.ModeSwitch {
		when := "at"
		if w.BetweenTicks {
			when = "between ticks, near"
		}
		text = fmt.Sprintf("In an interval of %s with the switch %s %s, jobs may need %s",
			show(w.Length.Time), when, show(w.SwitchAt.Time), show(w.Demand.Time))
	}
	if forced := overload.Forced; forced != nil {
		text = fmt.Sprintf("Release every task at 0, and let HI jobs released from %s on overrun. The switch must come between %s and %s. "+
			"An early one leaves too much HI work, and a late one has spent too long on LO work: with the switch at %s, the first %s must hold %s",
			show(w.OverrunFrom.Time), show(g.Time(forced.Earliest)), show(g.Time(forced.Latest)), show(w.SwitchAt.Time), show(w.Length.Time), show(w.Demand.Time))
	}
	var largest []string
	for _, c := range w.Contributors[:min(3, len(w.Contributors))] {
		largest = append(largest, fmt.Sprintf("%s (%s)", c.Name, show(c.Demand.Time)))
	}
	return fmt.Sprintf("%s, which is %s too much. The largest shares: %s.",
		text, show(g.Time(overload.Demand-overload.Length)), strings.Join(largest, ", "))
}
