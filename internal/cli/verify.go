package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"mcsched"
	"mcsched/internal/certificate"
	"mcsched/internal/format/atomicfile"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/render"
	"mcsched/internal/study/certify"
)

const maxCertificateBytes = 256 << 20

func certificateFlag(command *cobra.Command, path *string) {
	command.Flags().StringVar(path, "certificate", "", "if the set is schedulable, write a proof for verify to `FILE`")
}

func (a *app) writeCertificate(path string, file *taskfile.File, options mcsched.Options, result mcsched.Result) error {
	if path == "" {
		return nil
	}
	if result.Verdict != mcsched.Schedulable {
		a.note("%s is not written, since nothing was proved", path)
		return nil
	}
	c, err := certify.Make(a.ctx, file.Set, options, result)
	if err != nil {
		return err
	}
	data, err := certify.Encode(c)
	if err == nil {
		err = atomicfile.Write(path, data)
	}
	return err
}

// verification is what verify --json prints.
type verification struct {
	FormatVersion int             `json:"format_version"`
	Verdict       mcsched.Verdict `json:"verdict"`
	Reason        string          `json:"reason,omitempty"`
	Message       string          `json:"message"`
	TimeModel     string          `json:"time_model"`
	Assumptions   []string        `json:"assumptions,omitempty"`
}

func (a *app) verify() *cobra.Command {
	var flags analysisFlags
	var asJSON bool
	command := &cobra.Command{
		Use:   "verify CERTIFICATE [FILE]",
		Short: "Confirm a certificate with a small, separate checker",
		Long: "Confirm what analyze --certificate wrote, with a checker that shares nothing with the analyses.\n" +
			"Given the task FILE too, confirm that the certificate is about it. The exit status is 0 only if it proves its claim.",
		Example: "  mcsched analyze tasks.csv --certificate proof.json\n  mcsched verify proof.json tasks.csv",
		Args:    cobra.RangeArgs(1, 2),
		RunE: func(_ *cobra.Command, arguments []string) error {
			c, err := a.readCertificate(arguments[0])
			if err != nil {
				return err
			}
			v := verification{FormatVersion: mcsched.FormatVersion, Verdict: mcsched.Schedulable, TimeModel: c.TimeModel, Assumptions: stated(c)}
			v.Message = fmt.Sprintf("The certificate proves its %s schedulable with the virtual deadlines that it states.", plaintext.Count(len(c.Tasks), "task"))
			if err := c.Check(); err != nil {
				v.Verdict, v.Reason, v.Message = mcsched.NotProven, "certificate-invalid", "The certificate does not prove its claim: "+err.Error()+"."
			} else if len(arguments) == 2 {
				file, err := a.readOne(&flags, arguments[1])
				if err != nil {
					return err
				}
				if v.Message += " They are those of " + arguments[1] + "."; certify.Matches(c, file.Set) != nil {
					v.Verdict, v.Reason = mcsched.NotProven, "certificate-mismatch"
					v.Message = fmt.Sprintf("The certificate is not about %s: %v.", arguments[1], certify.Matches(c, file.Set))
				}
			}
			a.status = statusOf(v.Verdict)
			var out bytes.Buffer
			if asJSON {
				writeJSON(&out, v)
			} else {
				fmt.Fprintf(&out, "%s (certificate, %s time)\n", v.Verdict, plaintext.Terminal(c.TimeModel))
				render.Paragraph(&out, "", v.Message)
				render.List(&out, "Assumptions", v.Assumptions)
			}
			_, err = a.stdout.Write(out.Bytes())
			return err
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print one line of JSON")
	flags.inputFlags.add(command)
	return command
}

// stated lists what the checker relied on, and then the writer's notes, which it cannot check.
func stated(c *certificate.Certificate) (assumptions []string) {
	o := c.Overheads
	assumptions = append(assumptions, fmt.Sprintf("Checked with these overheads, in %s: context switch %s, release %s, timer latency %s, mode switch %s, non-preemptive %s.",
		c.Unit, o.ContextSwitch.Number(), o.Release.Number(), o.TimerLatency.Number(), o.ModeSwitch.Number(), o.NonPreemptive.Number()))
	if c.TimeModel == string(mcsched.Discrete) {
		assumptions = append(assumptions, fmt.Sprintf("Every release and completion falls on a multiple of %s %s.", c.Tick, c.Unit))
	}
	for _, note := range c.Assumptions {
		assumptions = append(assumptions, "Noted by its writer: "+note)
	}
	return assumptions
}

func (a *app) readCertificate(name string) (*certificate.Certificate, error) {
	file, err := a.open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, readErr := io.ReadAll(io.LimitReader(file, maxCertificateBytes))
	c, err := certificate.Parse(data)
	if err = cmp.Or(readErr, err); err != nil {
		// The JSON library picks one of two wordings at random.
		cause := strings.Replace(err.Error(), "json: unable to ", "json: cannot ", 1)
		return nil, fmt.Errorf("%s is not a certificate of at most 256 MiB: %s; make one with analyze --certificate", name, cause)
	}
	return c, nil
}
