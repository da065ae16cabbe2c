package experiment

import (
	"context"
	"fmt"
	"iter"
	"math"

	"mcsched/internal/study/parts"
	"mcsched/internal/work/batch"
)

// RunOptions say how [Experiment.Run] works. They change no result. The zero value
// does all the work, on every core.
type RunOptions struct {
	// Shard, if not zero, is the only share of the work to do. No tables or plots
	// are then written: a run without a shard does whatever is left, and writes them.
	Shard Shard
	// Workers limits the cores used. The default is all.
	Workers int
	// Progress, if not nil, is told how many sets this run has done, of the total that
	// it found missing. It is called with 0 at the start and then as parts are saved,
	// never concurrently, and not at all if nothing is missing.
	Progress func(done, total int64)
}

// Shard is share number Index, from 1, of Count shares.
type Shard struct {
	Index, Count int
}

// maxShardCount keeps the numbers of a shard's pieces from overflowing.
const maxShardCount = math.MaxInt32

func (s Shard) validate() error {
	if s.Index < 1 || s.Index > s.Count || s.Count > maxShardCount {
		return fmt.Errorf("RunOptions.Shard %d/%d is invalid; use an Index from 1 to the Count", s.Index, s.Count)
	}
	return nil
}

// Run does the parts that are missing or damaged in the folder, then writes results.csv,
// the other tables and the plots there. It makes the folder if need be, and refuses one
// that holds another experiment.
//
// It stops with an error if ctx ends, or at a set that some algorithm does not cover.
// The parts that were finished stay saved.
func (e Experiment) Run(ctx context.Context, folder string, options RunOptions) error {
	shard := options.Shard
	whole := shard == Shard{}
	if whole {
		shard = Shard{Index: 1, Count: 1}
	}
	if err := shard.validate(); err != nil {
		return err
	}
	w, err := e.open(folder)
	if err != nil {
		return err
	}

	pieces := w.layout().InShard(int64(shard.Index), int64(shard.Count))
	if err := w.complete(ctx, pieces, options); err != nil {
		return fmt.Errorf("%w. Finished parts are saved, and Experiment.Run goes on from them", err)
	}
	if !whole {
		return nil
	}
	return w.merge()
}

// complete does those of the pieces that are not done.
func (w *workspace) complete(ctx context.Context, pieces iter.Seq[parts.Piece], options RunOptions) error {
	total, err := w.missingSets(pieces)
	if err != nil || total == 0 {
		return err
	}
	progress := options.Progress
	if progress == nil {
		progress = func(done, total int64) {}
	}
	progress(0, total)

	type outcome struct {
		sets int64
		err  error
	}
	do := func(ctx context.Context, piece parts.Piece) outcome {
		sets, err := w.completePiece(ctx, piece)
		return outcome{sets, err}
	}
	var done int64
	count := func(o outcome) error {
		if o.sets > 0 {
			done += o.sets
			progress(done, total)
		}
		return o.err
	}
	return batch.Map(ctx, options.Workers, pieces, do, count)
}

func (w *workspace) missingSets(pieces iter.Seq[parts.Piece]) (int64, error) {
	var sets int64
	for piece := range pieces {
		done, err := w.store.Done(piece)
		if err != nil {
			return 0, err
		}
		if !done {
			sets += piece.Count
		}
	}
	return sets, nil
}

// completePiece judges and saves a piece unless it is done. It returns how many sets it saved.
func (w *workspace) completePiece(ctx context.Context, piece parts.Piece) (int64, error) {
	done, err := w.store.Done(piece)
	if done || err != nil {
		return 0, err
	}
	part, err := w.judges.Judge(ctx, w.points[piece.Point].source, piece)
	if err != nil {
		return 0, err
	}
	if err := w.store.Save(piece, part); err != nil {
		return 0, err
	}
	return piece.Count, nil
}
