package mcsched

import (
	"cmp"
	"context"

	"mcsched/internal/engine"
	"mcsched/internal/study/margin"
	"mcsched/task"
)

// Service says more about [Margins.LOService], and which tasks can be kept whole instead.
type Service struct {
	// Budgets are the degraded ones that were proved: the share of each, rounded up to the tick in discrete time.
	Budgets []DegradedBudget `json:"budgets,omitempty"`
	// Held is the share with the set's own virtual deadlines. It is absent if it has none, or they hold at no share.
	Held Quantity `json:"held,omitzero"`
	// Binds says, for people, what fails just beyond a share below 1. Processor is where, if there are several.
	Binds     string `json:"binds,omitempty"`
	Processor string `json:"processor,omitempty"`
	// Kept names tasks with which [task.Set.Keep] gives a set that is proved. NotKept names the others below the
	// highest level, which a short search did not add. A longer one, or another choice, may keep more.
	// Below a share of 1, both are nil if the set as it is fails, or has more than 200 tasks.
	Kept    []string `json:"kept,omitzero"`
	NotKept []string `json:"not_kept,omitzero"`
}

// DegradedBudget is a value for a task's [task.Task.DegradedBudget].
type DegradedBudget struct {
	Task   string   `json:"task"`
	Budget Quantity `json:"wcet_degraded"`
}

func newService(set task.Set, found *margin.Service) *Service {
	service := &Service{
		Budgets: degradedBudgets(set, found.Budgets),
		Held:    Quantity{found.Held},
		Kept:    namesAt(set, found.Kept),
		NotKept: namesAt(set, found.NotKept),
	}
	if found.Obstacle.Cause != margin.NoCause {
		service.Binds = describeObstacle(set, found.Obstacle)
	}
	return service
}

func degradedBudgets(set task.Set, found []margin.DegradedBudget) []DegradedBudget {
	var budgets []DegradedBudget
	for _, degraded := range found {
		budgets = append(budgets, DegradedBudget{Task: set.TaskName(degraded.Task), Budget: Quantity{degraded.Budget}})
	}
	return budgets
}

// namesAt returns nil only for nil.
func namesAt(set task.Set, places []int) []string {
	if places == nil {
		return nil
	}
	names := make([]string, len(places))
	for k, place := range places {
		names[k] = set.TaskName(place)
	}
	return names
}

// ServicePoint is a [Margins.LOService] and a [Margins.HIBudgets] that were proved together.
type ServicePoint struct{ LOService, HIBudgets Quantity }

// ServiceCurve returns the largest factor found on the HI budgets at up to 6 shares of the LO service, from 0
// to 1, for drawing. known is what [Margin] gave for the same set and options, whose two figures are then points
// of the curve, or else the zero value. A share at which no factor is proved is left out. There is no point if no
// task can overrun, or none can be degraded. It takes one processor, such as [task.Set.On] gives.
// If ctx ends, it returns the points so far and an error. Other errors are as for [Margin].
func ServiceCurve(ctx context.Context, set task.Set, known Margins, options Options) ([]ServicePoint, error) {
	if err := cmp.Or(refuseSeveral("ServiceCurve", set), refusePriorities("ServiceCurve", options)); err != nil {
		return nil, err
	}
	options = options.For(set)
	g, err := options.prepare(engine.WithoutDeadlines(set), engine.Auto)
	if err != nil {
		return nil, err
	}
	study := margin.New(set, options.request(), g.Time(g.Problem.Tick))
	trades, err := study.TradeOff(ctx, known.HIBudgets.Time, known.LOService.Time)
	var points []ServicePoint
	for _, trade := range trades {
		points = append(points, ServicePoint{LOService: Quantity{trade.Share}, HIBudgets: Quantity{trade.Factor}})
	}
	return points, err
}
