package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/go-json-experiment/json/v1"
	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/render"
	"mcsched/internal/work/batch"
)

const (
	// chunkSets is how many sets of a batch go to a core at a time.
	chunkSets = 16
	maxJobs   = 1024
)

// verdictFlags are for the commands that take one set or a batch.
type verdictFlags struct {
	analysisFlags
	json bool
	jobs int
}

func (f *verdictFlags) add(command *cobra.Command) {
	command.Flags().BoolVar(&f.json, "json", false, "print one line of JSON for each set")
	command.Flags().IntVar(&f.jobs, "jobs", 0, "cores to use for a batch (default: all)")
	f.analysisFlags.add(command)
}

func checkJobs(jobs int) error {
	if jobs < 0 || jobs > maxJobs {
		return fmt.Errorf("--jobs %d is out of range; use 1 to %d", jobs, maxJobs)
	}
	return nil
}

// oneSetOnly refuses, for a batch, a flag that names a file for one set.
func oneSetOnly(batch bool, flag, value string) error {
	if batch && value != "" {
		return fmt.Errorf("%s is for one set, not a batch; give a file with one, as .json or with --format json", flag)
	}
	return nil
}

// answer is what a command has to say about one set.
type answer struct {
	status int
	// value is what --json prints.
	value any
	// full and brief write the text for a lone set, and for a line of a batch.
	full  func(io.Writer)
	brief func(w io.Writer, line int)
	// after, if not nil, runs in input order once the answer is printed.
	after func() error
}

func resultAnswer(file *taskfile.File, result mcsched.Result) answer {
	return answer{
		status: statusOf(result.Verdict), value: result,
		full:  func(w io.Writer) { render.Result(w, file.Set, result) },
		brief: func(w io.Writer, line int) { render.Line(w, line, result) },
	}
}

type judge func(context.Context, *taskfile.File) (answer, error)

// eachSet answers for every set of a file. start, if not nil, learns first
// whether that is a batch.
func (a *app) eachSet(ctx context.Context, flags *verdictFlags, name string, start func(batch bool) error, decide judge) error {
	if err := errors.Join(flags.analysis.Validate(), checkJobs(flags.jobs)); err != nil {
		return err
	}
	reader, options, err := flags.open(a, name)
	if err != nil {
		return err
	}
	defer reader.Close()
	source, err := taskfile.Open(reader, options)
	if err == nil && start != nil {
		err = start(source.Batch())
	}
	if err != nil {
		return err
	}
	if source.Batch() {
		defer debug.SetGCPercent(debug.SetGCPercent(400)) // The live heap is tiny.
	}
	var sets int
	err = batch.Map(ctx, flags.jobs, func(yield func([]taskfile.Entry) bool) { chunks(source, yield) },
		func(ctx context.Context, entries []taskfile.Entry) (out printed) {
			for _, entry := range entries {
				out.add(ctx, flags, entry, decide)
			}
			return out
		},
		func(out printed) error {
			sets += out.sets
			return a.emit(out, source.Batch())
		})
	if err == nil && sets == 0 {
		return source.ErrEmpty()
	}
	return err
}

func chunks(source *taskfile.Source, yield func([]taskfile.Entry) bool) {
	var chunk []taskfile.Entry
	var size int
	for entry, ok := source.Next(); ok; entry, ok = source.Next() {
		chunk, size = append(chunk, entry), size+entry.Size()
		if len(chunk) == chunkSets || size > 1<<14 || !source.Ready() {
			if !yield(chunk) {
				return
			}
			chunk, size = nil, 0
		}
	}
	yield(chunk)
}

// printed is the output for some sets.
type printed struct {
	text   []byte
	sets   int
	status int
	errors []error
	notes  []string
	after  []func() error
}

func (p *printed) add(ctx context.Context, flags *verdictFlags, entry taskfile.Entry, decide judge) {
	ctx, cancel := flags.limit(ctx)
	defer cancel()
	var result answer
	file, err := entry.Parse()
	if err == nil {
		if entry.Line == 0 && !flags.json {
			p.notes = append(p.notes, file.Summary())
		}
		if result, err = decide(ctx, file); err != nil {
			err = file.Place(err)
		}
	}
	out := bytes.NewBuffer(p.text)
	if err != nil {
		p.errors, result = append(p.errors, err), errorAnswer(err)
	}
	switch {
	case err != nil && entry.Line == 0:
	case flags.json:
		writeJSON(out, result.value)
	case entry.Line == 0:
		result.full(out)
	default:
		result.brief(out, entry.Line)
	}
	p.text, p.sets, p.status = out.Bytes(), p.sets+1, max(p.status, result.status)
	if result.after != nil {
		p.after = append(p.after, result.after)
	}
}

func errorAnswer(err error) answer {
	return answer{
		status: exitBadInput, value: map[string]string{"error": withFlags(err)},
		brief: func(w io.Writer, line int) {
			fmt.Fprintf(w, "line %d: error: %s\n", line, plaintext.Terminal(withFlags(err)))
		},
	}
}

func writeJSON(out *bytes.Buffer, value any) {
	if err := json.NewEncoder(out).Encode(value); err != nil {
		panic(err) // Every value here is of a type that encodes.
	}
}

func (a *app) emit(out printed, batch bool) error {
	for _, note := range out.notes {
		a.note("%s", note)
	}
	if !batch && len(out.errors) > 0 {
		return out.errors[0]
	}
	if _, err := a.stdout.Write(out.text); err != nil {
		return fmt.Errorf("cannot write the results: %w", err)
	}
	for _, err := range out.errors {
		a.note("%s", withFlags(err))
	}
	a.status = max(a.status, out.status)
	for _, after := range out.after {
		if err := after(); err != nil {
			return err
		}
	}
	return nil
}
