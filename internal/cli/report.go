package cli

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"mcsched/internal/engine"
	"mcsched/internal/present/terminal"
	"mcsched/internal/work/progress"
	"mcsched/report"
)

func (a *app) report() *cobra.Command {
	var f analysisFlags
	var to output
	command := &cobra.Command{
		Use:   "report FILE -o PAGE.html",
		Short: "Write the verdict, margins and charts on one page",
		Long: "Write one self-contained HTML page for a design review. It judges the file's virtual deadlines\n" +
			"if it has any, and otherwise shows the most robust that margin finds. The exit status follows the\n" +
			"verdict. With several processors, the page has a table of them and a section for each.",
		Example: "  mcsched report tasks.csv -o review.html",
		Args:    oneArgument,
		RunE:    func(_ *cobra.Command, arguments []string) error { return a.writePage(&f, arguments[0], to) },
	}
	outputFlag(command, &to, "output", "o", "the `PAGE` to write")
	minMarginFlag(command, &f.analysis)
	f.add(command)
	return command
}

func (a *app) writePage(f *analysisFlags, name string, to output) error {
	if !to.given() {
		return errors.New("give -o PAGE.html, the page to write")
	}
	if err := a.guard(f.inputs(name), &to); err != nil {
		return err
	}
	if err := f.analysis.Validate(); err != nil {
		return err
	}
	file, err := a.readOne(&f.inputFlags, name)
	if err != nil {
		return err
	}

	defer collectSeldom()()
	ctx, end := f.begin(a.ctx, "making the page")
	defer end()
	var page bytes.Buffer
	source := report.Source{
		File:        name,
		Description: file.Description,
		Version:     Version(),
		Command:     commandLine(a.arguments),
	}
	result, err := report.Page(progress.WithPreview(ctx, a.remarkFactor), &page, file.Set, f.analysis, source)
	if err != nil {
		return file.Place(err)
	}
	isPartial := ctx.Err() != nil
	if a.ctx.Err() != nil {
		if to, err = a.besideOlderPage(f.inputs(name), to); err != nil {
			return err
		}
	}
	if !engine.GivesDeadlines(file.Set) {
		a.note("the file gives no virtual deadlines, so they were searched for")
	}
	if err := to.write(page.Bytes()); err != nil {
		return err
	}

	a.status = statusFor(result)
	fmt.Fprintf(a.stdout, "%s (%s, %s time)%s\n",
		result.Verdict, result.Algorithm, result.TimeModel, terminal.Ignoring(result.Unused))
	if len(result.Processors) > 1 {
		terminal.Paragraph(a.stdout, result.Message)
	}
	if result.MinMargin != nil {
		terminal.Paragraph(a.stdout, result.MinMargin.Message)
	}
	terminal.List(a.stdout, "Assumptions", result.Assumptions)
	if isPartial {
		a.status = exitNotProved
		fmt.Fprintln(a.stdout, "\nPARTIAL: the work was stopped before its end. The page says what is missing.")
	}
	a.note("wrote %s", to)
	return nil
}

// besideOlderPage returns where a page goes after a signal. That may be meant to undo the command, so a
// file that is there stays. A timeout replaces it, since an older page could pass for that of a newer table.
func (a *app) besideOlderPage(inputs []string, to output) (output, error) {
	if older := statPath(to.path); to.stdout != nil || older == nil || !older.Mode().IsRegular() {
		return to, nil
	}
	a.note("%s stays as it was", to)
	extension := filepath.Ext(to.path)
	to.path = strings.TrimSuffix(to.path, extension) + ".partial" + extension
	return to, a.spareInputs(inputs, &to)
}

var plainArgument = regexp.MustCompile(`^[\w./=,:+-]+$`)

// commandLine quotes arguments as a POSIX shell needs.
func commandLine(arguments []string) string {
	line := "mcsched"
	for _, argument := range arguments {
		if !plainArgument.MatchString(argument) {
			argument = "'" + strings.ReplaceAll(argument, "'", `'\''`) + "'"
		}
		line += " " + argument
	}
	return line
}
