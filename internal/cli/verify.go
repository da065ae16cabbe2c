package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/task"
)

type verifyFlags struct {
	inputFlags
	json bool
}

func (a *app) verify() *cobra.Command {
	var f verifyFlags
	command := &cobra.Command{
		Use:   "verify CERTIFICATE [FILE]",
		Short: "Confirm a certificate with a small, separate checker",
		Long: "Confirm what analyze --certificate wrote, with a checker that shares nothing with the analyses.\n" +
			"Given the task FILE too, confirm that the certificate is about it. " +
			"The exit status is 0 only if it proves its claim.",
		Example: "  mcsched analyze tasks.csv --certificate proof.json\n  mcsched verify proof.json tasks.csv",
		Args:    cobra.RangeArgs(1, 2),
		RunE: func(_ *cobra.Command, arguments []string) error {
			return a.verifyCertificate(&f, arguments[0], arguments[1:])
		},
	}
	command.Flags().BoolVar(&f.json, "json", false, "print one line of JSON")
	f.inputFlags.add(command)
	return command
}

// verifyCertificate takes the name of one task file, or none.
func (a *app) verifyCertificate(f *verifyFlags, name string, taskFiles []string) error {
	certificate, err := a.open(name)
	if err != nil {
		return err
	}
	defer certificate.Close()

	var options mcsched.VerifyOptions
	place := func(err error) error { return err }
	for _, taskFile := range taskFiles {
		file, err := a.readOne(&f.inputFlags, taskFile)
		if err != nil {
			return err
		}
		options.Set = &file.Set
		options.SetName = taskFile
		place = file.Place
	}

	verification, err := mcsched.Verify(certificate, options)
	if errors.Is(err, mcsched.ErrNotCertificate) {
		return fmt.Errorf("%s is %w", name, err)
	}
	if err != nil {
		return place(err)
	}
	return a.print(newAnswer(task.Set{}, verification, statusOf(verification.Verdict)), f.json)
}
