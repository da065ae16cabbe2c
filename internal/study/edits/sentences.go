package edits

import (
	"regexp"
	"slices"
	"strings"
)

var (
	quotedName = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)
	// incidental matches what a sentence gains from its place in a file, or from a conversion.
	incidental = regexp.MustCompile(`(?i)\blines? [0-9]+(?:(?:, | and | to )[0-9]+)*|Before conversion: `)
)

// OnlyIn returns the sentences that others lacks. The order of the names in a sentence, and its
// line numbers, do not count, since they follow the order of the rows.
func OnlyIn(sentences, others []string) []string {
	known := map[string]bool{}
	for _, sentence := range others {
		known[gist(sentence)] = true
	}
	var only []string
	for _, sentence := range sentences {
		if !known[gist(sentence)] {
			only = append(only, sentence)
		}
	}
	return only
}

func gist(sentence string) string {
	names := quotedName.FindAllString(sentence, -1)
	slices.Sort(names)
	return incidental.ReplaceAllString(quotedName.ReplaceAllString(sentence, `""`), "") + strings.Join(names, "")
}
