package cli

import (
	"io"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/format/atomicfile"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// standardStream is the path that means standard input, or standard output.
const standardStream = "-"

// output is a file that a flag names. It must pass [app.guard] before it is written.
type output struct {
	flag, path string
	// mayRewrite lets it be an input, for a command that sees to it that nothing is lost.
	mayRewrite bool

	// The guard sets these.
	rewrites bool      // it is an input
	stdout   io.Writer // if it is standard output
}

func outputFlag(command *cobra.Command, o *output, name, shorthand, usage string) {
	o.flag = "--" + name
	if shorthand != "" {
		o.flag = "-" + shorthand
	}
	command.Flags().StringVarP(&o.path, name, shorthand, "", usage)
}

func (o output) given() bool { return o.path != "" }

// String is what notes call it.
func (o output) String() string {
	if o.path == standardStream {
		return "standard output"
	}
	return o.path
}

// stream writes what fill does. A file appears whole or not at all.
func (o output) stream(fill func(io.Writer) error) error {
	if o.stdout != nil {
		return fill(o.stdout)
	}
	return atomicfile.Stream(o.path, fill)
}

func (o output) write(data []byte) error {
	return o.stream(func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// writeCertificate does what --certificate asks, if it is given.
func (a *app) writeCertificate(to output, set task.Set, options mcsched.Options, result mcsched.Result) error {
	if !to.given() {
		return nil
	}
	if result.Verdict == mcsched.Infeasible {
		a.note("%s is not written, since a certificate proves only that a set is schedulable", to)
		return nil
	}
	if result.Verdict != mcsched.Schedulable {
		a.note("%s is not written, since nothing was proved", to)
		return nil
	}
	ctx, end := progress.Begin(a.ctx, "making the certificate", 0)
	defer end()
	certificate, err := mcsched.Certify(ctx, set, options, result)
	if err != nil {
		return err
	}
	return to.write(certificate)
}
