package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"mcsched"
)

// factorText is the value of --min-margin. The library reads it, but would take an empty one for none.
type factorText string

func (f *factorText) String() string { return string(*f) }

func (f *factorText) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		return errors.New("it is empty; give the factor on every budget, such as 1.1 for 10% to spare")
	}
	*f = factorText(text)
	return nil
}

func minMarginFlag(command *cobra.Command, options *mcsched.Options) {
	command.Flags().Var(textFlag{(*factorText)(&options.MinMargin), "factor"}, "min-margin",
		"exit with 1 unless the set is also proved with every budget times `FACTOR`, such as 1.1")
}

// statusFor follows the verdict, and --min-margin.
func statusFor(result mcsched.Result) int {
	if result.Passes() {
		return exitProved
	}
	return exitNotProved
}

// refuseUnheld refuses a tuned file on which check would not confirm the margin.
func (t *tunedWriter) refuseUnheld(result mcsched.Result) error {
	if result.MinMargin == nil || result.MinMargin.Held {
		return nil
	}
	return fmt.Errorf("%s is not written: no deadlines or priorities were found that hold both at the factor %s "+
		"and at 1; try another --min-margin or --algorithm", t.to, result.MinMargin.Factor)
}
