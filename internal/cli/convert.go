package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/work/progress"
)

type convertFlags struct {
	inputFlags
	output output
	to     string
}

var writableFormats = []string{"csv", "json", "jsonl"}

func (a *app) convert() *cobra.Command {
	var f convertFlags
	command := &cobra.Command{
		Use:   "convert FILE",
		Short: "Write any input as mcsched's own table, to show what was understood",
		Long: "Write any input as mcsched's own table, to show what was understood. " +
			"FILE may be - for standard input.\n\n" +
			"The table is CSV, and a batch is JSON Lines. Tasks on several processors keep a processor column.\n" +
			"Notes on the reading go to standard error. The file keeps them, and a verdict on it repeats them.",
		Example: "  mcsched convert tasks.xlsx\n" +
			"  mcsched convert simso.xml -o tasks.json",
		Args: oneArgument,
		RunE: func(_ *cobra.Command, arguments []string) error { return a.convertFile(&f, arguments[0]) },
	}
	outputFlag(command, &f.output, "output", "o", "write to `FILE`: .csv, .json or .jsonl (default: standard output)")
	choiceFlag(command, &f.to, "to", "output format, if the name does not show it: csv, json or jsonl",
		writableFormats...)
	f.add(command)
	return command
}

func (a *app) convertFile(f *convertFlags, name string) error {
	f.output.path = cmp.Or(f.output.path, standardStream)
	if err := a.guard(f.inputs(name), &f.output); err != nil {
		return err
	}
	return a.withSource(&f.inputFlags, name, func(source *taskfile.Source) error { return a.convertSource(f, source) })
}

func (a *app) convertSource(f *convertFlags, source *taskfile.Source) error {
	format, err := f.format(source.Batch())
	if err != nil {
		return err
	}

	c := converter{app: a, to: f.output, format: format}
	if err := f.output.stream(func(w io.Writer) error { return c.writeAll(w, source) }); err != nil {
		return err
	}
	if f.output.stdout == nil {
		a.note("wrote %s", f.output)
	}
	return nil
}

// format returns the one that --to or the output's name asks for.
func (f *convertFlags) format(isBatch bool) (string, error) {
	named := taskfile.FormatOf(f.output.path)
	format := cmp.Or(f.to, named)
	switch {
	case f.to != "" && !slices.Contains(writableFormats, f.to):
		return "", fmt.Errorf("--to %q cannot be written; use csv, json or jsonl", f.to)
	case named != "" && named != format:
		return "", fmt.Errorf("--to %s contradicts the name %s; leave it out, or change the name", f.to, f.output)
	case format == "" && f.output.stdout != nil && isBatch:
		return "jsonl", nil
	case format == "" && f.output.stdout != nil:
		return "csv", nil
	case !slices.Contains(writableFormats, format):
		return taskfile.WritableFormat(f.output.path)
	case isBatch && format != "jsonl":
		return "", fmt.Errorf("%s cannot hold a batch; end the output's name in .jsonl, or use --to jsonl", format)
	}
	return format, nil
}

// converter writes the sets of one input.
type converter struct {
	*app
	to     output
	format string
}

// writeAll reports every bad line of a batch, and then fails, so that no file lacks a set.
func (c *converter) writeAll(w io.Writer, source *taskfile.Source) error {
	out := bufio.NewWriter(w)
	sets, bad := 0, 0
	counting, end := progress.Begin(c.ctx, "converting", 0)
	defer end()
	for entry, ok := source.Next(); ok; entry, ok = source.Next() {
		conversion, err := c.convert(entry)
		if c.ctx.Err() != nil {
			break
		}
		sets++
		progress.Advance(counting, 1)
		if err != nil && !source.Batch() {
			return err
		}
		if err != nil {
			c.note("%s", withFlags(err))
			bad++
			continue
		}
		c.explain(conversion, entry.Line)
		if _, err := out.Write(conversion.Data); err != nil {
			break // Flush reports it.
		}
	}
	if err := out.Flush(); err != nil {
		return fmt.Errorf("cannot write %s: %w", c.to, err)
	}
	switch {
	case c.ctx.Err() != nil:
		if source.Batch() && c.to.stdout != nil {
			c.notePartial(sets - bad)
		}
		return c.ctx.Err()
	case sets == 0:
		return source.ErrEmpty()
	case bad > 0 && c.to.stdout == nil:
		return fmt.Errorf("%s is not written, since it would lack %s", c.to, plaintext.Count(bad, "set"))
	case bad > 0:
		return fmt.Errorf("the output lacks %s", plaintext.Count(bad, "set"))
	}
	return nil
}

// convert does not keep a signal waiting for a large file.
func (c *converter) convert(entry taskfile.Entry) (taskfile.Conversion, error) {
	if entry.Line > 0 {
		return entry.Convert(c.format)
	}
	return unlessInterrupted(c.ctx, readingStep, func() (taskfile.Conversion, error) { return entry.Convert(c.format) })
}

// explain says how a set was read. Its line is 0 outside a batch.
func (c *converter) explain(conversion taskfile.Conversion, line int) {
	set := conversion.File.Set
	where := ""
	if line > 0 {
		where = fmt.Sprintf("line %d: ", line)
	} else {
		c.note("%s", conversion.File.Summary())
	}
	for _, note := range set.Notes {
		c.note("%s%s", where, note)
	}
	if len(set.Unused) > 0 {
		c.note("%sA verdict would ignore %s.", where, plaintext.Names(set.Unused))
	}
	if len(conversion.Waivers) > 0 {
		c.note("%sThe output keeps what was waived, so reading it needs --ignore-column for %s.",
			where, plaintext.Names(conversion.Waivers))
	}
	if conversion.NeedsPlacing {
		c.note("%sThe output has free tasks, so analysing it needs --cores.", where)
	}
	if set.Name != "" && c.format == "csv" {
		c.note("CSV does not hold the set's name, %.60q; JSON does.", set.Name)
	}
	if names := set.Processors(); len(names) > 1 {
		c.note("%sThe tasks are on the processors %s.", where, plaintext.Names(names))
	}
}
