package certificate

import (
	"errors"
	"fmt"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"mcsched/task"
)

// System claims that each of several processors schedules its own tasks: docs/certificates.md, "Version 5".
type System struct {
	FormatVersion int    `json:"format_version"`
	Name          string `json:"name,omitempty"`
	Processors    Proofs `json:"processors"`
}

// Proofs has a certificate for each processor, whose Name is the processor's.
type Proofs []*Certificate

// UnmarshalJSONFrom reads each proof as [Parse] does, and stops at the limit on their number.
func (p *Proofs) UnmarshalJSONFrom(decoder *jsontext.Decoder) error {
	if opening, err := decoder.ReadToken(); err != nil || opening.Kind() != '[' {
		return errors.New("it must be a list")
	}
	for decoder.PeekKind() != ']' {
		if len(*p) == task.MaxProcessors {
			return fmt.Errorf("there are more than %d processors", task.MaxProcessors)
		}
		data, err := decoder.ReadValue()
		if err != nil {
			return err
		}
		proof, err := Parse(data)
		if err != nil {
			return fmt.Errorf("proof number %d: %w", len(*p)+1, err)
		}
		*p = append(*p, proof)
	}
	_, err := decoder.ReadToken()
	return err
}

// ParseEither reads a certificate for one processor, or one for several. The other result is nil.
func ParseEither(data []byte) (*Certificate, *System, error) {
	c, err := Parse(data)
	if err == nil || !IsSystem(data) {
		return c, nil, err
	}
	var s System
	if err := json.Unmarshal(data, &s, json.RejectUnknownMembers(true)); err != nil {
		return nil, nil, withFixedWording(err)
	}
	return nil, &s, nil
}

// IsSystem reports whether a file states the version for several processors, before any fault that it has.
func IsSystem(data []byte) bool {
	var head struct {
		FormatVersion int `json:"format_version"`
	}
	_ = json.Unmarshal(data, &head) // Parsing finds any fault again.
	return head.FormatVersion == ProcessorsVersion
}

// Check returns nil only if every processor's proof holds, and the processors share nothing.
// Each one's schedule then depends only on its own tasks: docs/cores.md.
func (s *System) Check() error {
	if err := Guard(s.requireIndependent); err != nil {
		return err
	}
	// The limit on work is for the whole file, so it is settled before any step is replayed.
	var work int64
	for _, c := range s.Processors {
		if err := c.onProcessor(func() { work = add(work, c.Evidence.work(c.Workload().Terms())) }); err != nil {
			return err
		}
	}
	if work > maxWork {
		return errTooLong
	}
	for _, c := range s.Processors {
		if err := c.onProcessor(c.check); err != nil {
			return err
		}
	}
	return nil
}

// onProcessor is [Guard], with the processor's name in a refusal.
func (c *Certificate) onProcessor(checks func()) error {
	if err := Guard(checks); err != nil {
		return fmt.Errorf("on the processor %.60q, %w", c.Name, err)
	}
	return nil
}

func (s *System) requireIndependent() {
	require(len(s.Processors) >= 2, "it has fewer than two processors")
	first := s.Processors[0]
	named := map[string]bool{}
	homeOfTask, homeOfResource := map[string]string{}, map[string]string{}
	for _, c := range s.Processors {
		require(c.Name != "", "a processor has no name")
		require(!named[c.Name], "two processors have the name %.60q", c.Name)
		named[c.Name] = true

		require(c.TimeModel == first.TimeModel && c.Unit == first.Unit,
			"the processors %.60q and %.60q differ in their time model or their unit", first.Name, c.Name)
		require(!c.IsForNarrowerKernel(),
			"the proof for %.60q is of version 1, which charges its overheads for a narrower kernel", c.Name)

		for _, t := range c.Tasks {
			home, isTaken := homeOfTask[t.Name]
			require(!isTaken, "the task %.60q is on %.60q, and again on %.60q", t.Name, home, c.Name)
			homeOfTask[t.Name] = c.Name
			require(len(homeOfTask) <= task.MaxTasks, "it has more than %d tasks", task.MaxTasks)

			for _, section := range t.Sections {
				home, isTaken := homeOfResource[section.Resource]
				require(!isTaken || home == c.Name,
					"the resource %.60q is shared by the processors %.60q and %.60q", section.Resource, home, c.Name)
				homeOfResource[section.Resource] = c.Name
			}
		}
	}
}
