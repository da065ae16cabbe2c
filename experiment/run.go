package experiment

import (
	"context"
	"fmt"
	"slices"
	"time"

	"mcsched"
	"mcsched/internal/analysis/demand"
	"mcsched/internal/engine/grid"
	"mcsched/internal/model"
	"mcsched/internal/work/batch"
	"mcsched/task"
)

// Missing returns how many sets of a shard are still to do.
func (f *Folder) Missing(shard Shard) (sets int64, err error) {
	for p := range f.pieces(shard) {
		saved, err := f.load(p)
		if err != nil {
			return 0, err
		}
		if saved == nil {
			sets += p.count
		}
	}
	return sets, nil
}

// Run does the missing parts of a shard, and tells progress of each one's sets.
func (f *Folder) Run(ctx context.Context, shard Shard, workers int, progress func(sets int64)) error {
	type report struct {
		sets int64
		err  error
	}
	return batch.Map(ctx, workers, f.pieces(shard), func(ctx context.Context, p piece) report {
		if saved, err := f.load(p); saved != nil || err != nil {
			return report{err: err}
		}
		result, err := f.compute(ctx, p)
		if err == nil {
			err = f.save(p, result)
		}
		return report{p.count, err}
	}, func(r report) error {
		progress(r.sets)
		return r.err
	})
}

func (f *Folder) draw(point int, k int64) (model.Set, error) {
	tasks, err := f.Points[point].Recipe.Draw(f.Seed, uint64(k))
	if err != nil {
		return nil, fmt.Errorf("set %d at %s: %w", k, f.Label(f.Points[point].Values), err)
	}
	return tasks, nil
}

func (f *Folder) compute(ctx context.Context, p piece) (*part, error) {
	result := &part{Algorithms: make([]algorithmPart, len(f.Methods))}
	verdicts := make([][]byte, len(f.Methods))
	for k := range p.count {
		tasks, err := f.draw(p.point, p.first+k)
		if err != nil {
			return nil, err
		}
		var weight int64
		for _, t := range tasks {
			if weight += int64(demand.Share(1e6, t.BudgetLO, t.Period)); t.HI {
				result.HITasks++
			}
		}
		result.Tasks, result.Weight = result.Tasks+int64(len(tasks)), result.Weight+weight
		problem := model.Problem{Tasks: tasks, Tick: 1, Continuous: f.Time == mcsched.Continuous, Effort: f.Effort}
		for a, method := range f.Methods {
			start := time.Now()
			verdict := letter(method.Alone(ctx, problem))
			result.Algorithms[a].Nanoseconds += int64(time.Since(start))
			if verdicts[a] = append(verdicts[a], verdict); verdict == accepted {
				result.Algorithms[a].Weight += weight
			}
		}
		if ctx.Err() != nil { // An analysis may have been cut short.
			return nil, ctx.Err()
		}
	}
	for a := range verdicts {
		result.Algorithms[a].Verdicts = string(verdicts[a])
	}
	return result, nil
}

func letter(outcome model.Outcome) byte {
	switch {
	case outcome.Verdict == model.Schedulable, outcome.Verdict == model.NoMissFound:
		return accepted
	case outcome.Reason == model.BudgetExhausted, outcome.Reason == model.StateLimit, outcome.Reason == model.HorizonOutOfReach:
		return undecided
	}
	return rejected
}

// Redraw draws again the sets that one algorithm accepted and another did not.
// Either name may be empty.
func (f *Folder) Redraw(acceptedBy, rejectedBy string, visit func(task.Set) error) error {
	yes, no := slices.Index(f.Algorithms, acceptedBy), slices.Index(f.Algorithms, rejectedBy)
	if yes < 0 && acceptedBy != "" || no < 0 && rejectedBy != "" {
		return fmt.Errorf("the experiment ran only %v; name those", f.Algorithms)
	}
	for point := range f.Points {
		for p := range f.piecesOf(point) {
			result, err := f.mustLoad(p)
			for k := int64(0); err == nil && k < p.count; k++ {
				if (yes < 0 || result.Algorithms[yes].Verdicts[k] == accepted) && (no < 0 || result.Algorithms[no].Verdicts[k] != accepted) {
					err = f.visit(point, p.first+k, visit)
				}
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *Folder) visit(point int, k int64, visit func(task.Set) error) error {
	tasks, err := f.draw(point, k)
	if err != nil {
		return err
	}
	set := grid.ToSet(tasks, f.Points[point].Recipe.Unit)
	set.Name = fmt.Sprintf("%s, set %d", f.Label(f.Points[point].Values), k)
	return visit(set)
}
