package plaintext

import "slices"

// Merge returns each sentence of the named processors once. One that only some have says which.
func Merge(names []string, sentences [][]string) []string {
	var order []string
	owners := map[string][]string{}
	for k, own := range sentences {
		for _, sentence := range own {
			if owners[sentence] == nil {
				order = append(order, sentence)
			}
			owners[sentence] = slices.Compact(append(owners[sentence], names[k]))
		}
	}
	for i, sentence := range order {
		if len(owners[sentence]) < len(names) {
			order[i] = "On " + Names(owners[sentence]) + ": " + sentence
		}
	}
	return order
}
