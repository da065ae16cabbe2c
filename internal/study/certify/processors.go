package certify

import (
	"bytes"
	"fmt"
	"slices"

	"mcsched/internal/certificate"
	"mcsched/internal/format/charset"
	"mcsched/task"
)

// EncodeSystem writes one certificate of those for each processor, if the checker confirms the whole.
func EncodeSystem(name string, proofs []*certificate.Certificate) ([]byte, error) {
	system := certificate.System{FormatVersion: certificate.ProcessorsVersion, Name: name, Processors: proofs}
	if err := system.Check(); err != nil {
		return nil, fmt.Errorf("no certificate could be made for all processors, since %w; "+
			"certify each on its own, with ReadOptions.Processor", err)
	}
	data, err := encodeInLines(system)
	const startOfProof = `{"format_version":`
	return bytes.TrimLeft(bytes.ReplaceAll(data, []byte(startOfProof), []byte("\n\n"+startOfProof)), "\n"), err
}

// IsForSeveral reports whether a certificate's file claims to be for several processors.
func IsForSeveral(data []byte) bool {
	text, err := charset.ToUTF8(data)
	return err == nil && certificate.IsSystem(text)
}

// Placed returns a copy of the set with each task on the processor that the certificate gives it. It is an
// error if they do not name the same tasks, or if the set puts one elsewhere. The certificate must be valid.
func Placed(s *certificate.System, set task.Set) (task.Set, error) {
	homes := map[string]string{}
	for _, c := range s.Processors {
		for _, t := range c.Tasks {
			homes[t.Name] = c.Name
		}
	}

	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		name, pin := set.TaskName(i), set.Tasks[i].Processor
		home, isStated := homes[name]
		if !isStated {
			return set, fmt.Errorf("task %.60q is missing from the certificate", name)
		}
		if pin != "" && pin != home {
			return set, fmt.Errorf("task %.60q belongs on the processor %.60q, and the certificate has it on %.60q",
				name, pin, home)
		}
		set.Tasks[i].Processor = home
		delete(homes, name)
	}

	for _, c := range s.Processors {
		for _, t := range c.Tasks {
			if _, isLeft := homes[t.Name]; isLeft {
				return set, fmt.Errorf("only the certificate has the task %.60q, on %.60q", t.Name, c.Name)
			}
		}
	}
	return set, nil
}
