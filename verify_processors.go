package mcsched

import (
	"fmt"
	"slices"

	"mcsched/internal/certificate"
	"mcsched/internal/engine"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/study/certify"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// This file is [Verify] where the certificate or the set has several processors: docs/certificates.md.

// VerifiedTask says on which processor a certificate proves a task.
type VerifiedTask struct {
	Name      string `json:"name"`
	Processor string `json:"processor"`
}

// onOwnProcessor cuts the set down to [VerifyOptions.Processor], if it has others too.
func (o VerifyOptions) onOwnProcessor() (VerifyOptions, error) {
	if o.Processor == "" || o.Set == nil {
		return o, nil
	}
	names := o.Set.Processors()
	if len(names) == 0 {
		return o, nil
	}
	if !slices.Contains(names, o.Processor) {
		return o, fmt.Errorf("no task is on processor %.60q; use one of %.200s", o.Processor, plaintext.Names(names))
	}
	if err := processors.Validate(*o.Set); err != nil {
		return o, err
	}
	o.Set = new(o.Set.On(o.Processor))
	return o, nil
}

// refusedForSeveral refuses a certificate for one processor, when the set has several.
func (v Verification) refusedForSeveral(c *certificate.Certificate, options VerifyOptions) (Verification, error) {
	set := *options.Set
	if err := set.Validate(); err != nil {
		return Verification{}, err
	}
	v.Unused = set.Unused
	v = v.refused(reasonMismatch, "The certificate is for one processor, and %s has %d.",
		options.setName(), len(set.Processors()))
	for i, t := range set.Tasks {
		if t.Processor != "" && set.TaskName(i) == c.Tasks[0].Name {
			v.Message += fmt.Sprintf(" To compare it with %.60q alone, give that as --processor.", t.Processor)
		}
	}
	return v, nil
}

// onItsProcessor adds the keys of a system to the answer for a set that names one processor.
func (v Verification) onItsProcessor(set *task.Set) Verification {
	if set == nil || v.Verdict != Schedulable || len(set.Processors()) != 1 {
		return v
	}
	own := v
	own.Name = set.Processors()[0]
	v.Processors = []Verification{own}
	for i := range set.Tasks {
		v.Tasks = append(v.Tasks, VerifiedTask{set.TaskName(i), own.Name})
	}
	return v
}

func verifySystem(s *certificate.System, options VerifyOptions) (Verification, error) {
	all := Verification{FormatVersion: FormatVersion, Verdict: Schedulable, TimeModel: Continuous}
	if len(s.Processors) > 0 {
		all.TimeModel = TimeModel(s.Processors[0].TimeModel)
	}
	if err := s.Check(); err != nil {
		return all.invalid(err), nil
	}
	if options.Cores > 0 && len(s.Processors) > options.Cores {
		return all.refused(reasonMismatch, "The certificate does not cover what is demanded: "+
			"it needs %d processors, not %d.", len(s.Processors), options.Cores), nil
	}
	if options.Processor != "" {
		return all.forOneOf(s, options)
	}
	return all.forAllOf(s, options)
}

// forOneOf answers for [VerifyOptions.Processor] alone.
func (v Verification) forOneOf(s *certificate.System, options VerifyOptions) (Verification, error) {
	var names []string
	for _, c := range s.Processors {
		if c.Name != options.Processor {
			names = append(names, c.Name)
			continue
		}
		own, err := options.judge(c)
		own.Name = c.Name
		own.Message = fmt.Sprintf("Only the processor %.60q is asked about, of %d. %s",
			c.Name, len(s.Processors), own.Message)
		own.Assumptions = append([]string{processors.Independence}, own.Assumptions...)
		return own, err
	}
	return v.refused(reasonMismatch, "The certificate has no processor %.60q, only %.200s.",
		options.Processor, plaintext.Names(names)), nil
}

func (v Verification) forAllOf(s *certificate.System, options VerifyOptions) (Verification, error) {
	var placed task.Set
	if set := options.Set; set != nil {
		options.wholeGivesDeadlines = engine.GivesDeadlines(*set)
		if err := set.Validate(); err != nil {
			return Verification{}, err
		}
		v.Unused = set.Unused
		var err error
		if placed, err = certify.Placed(s, *set); err != nil {
			return v.mismatched(options, err), nil
		}
	}

	for _, c := range s.Processors {
		own := options
		if options.Set != nil {
			own.Set = new(placed.On(c.Name))
			own.SetName = "this part of " + options.setName()
		}
		answer, err := own.judge(c)
		if err != nil {
			return Verification{}, processors.Blame(placed, c.Name, err)
		}
		answer.Name = c.Name
		v.Processors = append(v.Processors, answer)
	}
	v.Tasks = verifiedTasks(s, placed)
	return v.summedUp(s, options), nil
}

// verifiedTasks are in the order of the placed set, or of the certificate if that is empty.
func verifiedTasks(s *certificate.System, placed task.Set) []VerifiedTask {
	var tasks []VerifiedTask
	for i, t := range placed.Tasks {
		tasks = append(tasks, VerifiedTask{placed.TaskName(i), t.Processor})
	}
	if tasks != nil {
		return tasks
	}
	for _, c := range s.Processors {
		for _, t := range c.Tasks {
			tasks = append(tasks, VerifiedTask{t.Name, c.Name})
		}
	}
	return tasks
}

// summedUp makes one answer of those in v.Processors.
func (v Verification) summedUp(s *certificate.System, options VerifyOptions) Verification {
	var names []string
	var assumptions [][]string
	for _, own := range v.Processors {
		names = append(names, own.Name)
		assumptions = append(assumptions, own.Assumptions)
	}
	v.Assumptions = processors.Assumptions(names, assumptions)

	worst := v.Processors[gravest(v.Processors, func(own Verification) Verdict { return own.Verdict })]
	if worst.Verdict != Schedulable {
		return v.refused(worst.Reason, "On the processor %.60q: %s", worst.Name, worst.Message)
	}

	v.Message = fmt.Sprintf("The certificate proves its %d tasks schedulable on %d processors, "+
		"with the virtual deadlines that it states.", len(v.Tasks), len(s.Processors))
	if options.Set != nil {
		v.Message += describeTie(v.Processors, options)
	}
	v.NoSwitch = !slices.ContainsFunc(v.Processors, func(own Verification) bool { return !own.NoSwitch })
	if v.NoSwitch {
		v.Message += needsNoSwitch
	}
	return v
}

// describeTie says how the certificate's tasks and their placement follow from the set.
func describeTie(answers []Verification, options VerifyOptions) string {
	text := " They are those of " + options.setName()
	if slices.ContainsFunc(answers, func(own Verification) bool { return own.exported }) {
		text = " They were exported from " + options.setName()
	}
	free := 0
	for _, t := range options.Set.Tasks {
		if t.Processor == "" {
			free++
		}
	}
	if free == 0 {
		return text + ", each on its processor."
	}
	if free < len(options.Set.Tasks) {
		text += ", and each that is pinned is on its processor"
	}
	return fmt.Sprintf("%s. It gives no processor to %s, and the proof holds only for the certificate's placement.",
		text, plaintext.Count(free, "task"))
}
