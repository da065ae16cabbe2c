package cli

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"mcsched/internal/format/atomicfile"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/render"
	"mcsched/report"
)

func (a *app) report() *cobra.Command {
	var flags analysisFlags
	var output string
	command := &cobra.Command{
		Use:   "report FILE -o PAGE.html",
		Short: "Write the verdict, margins and charts on one page",
		Long: "Write one self-contained HTML page for a design review. It judges the file's virtual deadlines\n" +
			"if it has any, and otherwise searches. The exit status follows the verdict.",
		Example: "  mcsched report tasks.csv -o review.html",
		Args:    oneArgument,
		RunE: func(command *cobra.Command, arguments []string) error {
			if output == "" {
				return errors.New("give -o PAGE.html, the page to write")
			}
			file, err := a.readOne(&flags, arguments[0])
			if err != nil {
				return err
			}
			ctx, cancel := flags.limit(command.Context())
			defer cancel()
			source := report.Source{File: arguments[0], Description: file.Description, Version: Version(), Command: commandLine(a.arguments)}
			page, err := report.Build(ctx, file.Set, flags.analysis, source)
			if err != nil {
				return file.Place(err)
			}
			if !page.Given {
				a.note("the file gives no virtual deadlines, so they were searched for")
			}
			if err = atomicfile.Stream(output, page.Write); err == nil {
				a.status = statusOf(page.Result.Verdict)
				fmt.Fprintln(a.stdout, page.Headline)
				render.List(a.stdout, "Assumptions", page.Result.Assumptions)
				a.note("wrote %s", output)
			}
			return err
		},
	}
	command.Flags().StringVarP(&output, "output", "o", "", "the `PAGE` to write")
	flags.add(command)
	return command
}

// readOne reads a file that must hold one set.
func (a *app) readOne(flags *analysisFlags, name string) (*taskfile.File, error) {
	if err := flags.analysis.Validate(); err != nil {
		return nil, err
	}
	reader, options, err := flags.open(a, name)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	file, err := taskfile.ReadOne(reader, options)
	if err == nil {
		a.note("%s", file.Summary())
	}
	return file, err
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
