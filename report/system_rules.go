package report

import (
	"slices"

	"mcsched/internal/format/plaintext"
)

// sharedSentences are rules that the same processors have.
type sharedSentences struct {
	// Where names the processors. It is empty for all.
	Where     string
	Sentences []string
}

// shareRules gives each one place: its section if one processor has it, and otherwise the rules of the whole.
func (s *systemPage) shareRules() {
	var order []string
	owners := map[string][]*processorSection{}
	for _, section := range s.Sections {
		for _, sentence := range section.Content.Rules {
			if owners[sentence] == nil {
				order = append(order, sentence)
			}
			owners[sentence] = slices.Compact(append(owners[sentence], section))
		}
	}

	s.Shared = []sharedSentences{{}} // Those of all come first.
	for _, sentence := range order {
		own := owners[sentence]
		if len(own) == 1 {
			own[0].Rules = append(own[0].Rules, sentence)
			continue
		}
		where := s.where(own)
		k := slices.IndexFunc(s.Shared, func(group sharedSentences) bool { return group.Where == where })
		if k < 0 {
			k = len(s.Shared)
			s.Shared = append(s.Shared, sharedSentences{Where: where})
		}
		s.Shared[k].Sentences = append(s.Shared[k].Sentences, sentence)
	}
}

// where names some sections' processors, or the others if a long list gets shorter by that.
func (s *systemPage) where(some []*processorSection) string {
	const shortList = 4
	var names, others []string
	for _, section := range s.Sections {
		if name := section.Content.Result.Name; slices.Contains(some, section) {
			names = append(names, name)
		} else {
			others = append(others, name)
		}
	}
	switch {
	case others == nil:
		return ""
	case len(names) > max(shortList, len(others)):
		return "On all but " + plaintext.Names(others)
	}
	return "On " + plaintext.Names(names)
}
