package mcsched

import (
	"slices"
	"strconv"
	"strings"
)

// coreNames returns so many names, the pinned ones first. The others follow their pattern, if they
// are one stem and a number, and are otherwise core0, core1 and so on.
func coreNames(pinned []string, cores int) []string {
	stem, number := numbering(pinned, cores)
	names := slices.Clone(pinned)
	for ; len(names) < cores; number++ {
		name := stem + strconv.Itoa(number)
		if !slices.ContainsFunc(pinned, func(taken string) bool { return strings.EqualFold(taken, name) }) {
			names = append(names, name)
		}
	}
	return names
}

// numbering returns the stem, and the first number. That is 1 only if the pins show it.
func numbering(pinned []string, cores int) (stem string, first int) {
	const usualStem = "core"
	stem = usualStem
	var numbers []int
	for k, name := range pinned {
		own := strings.TrimRight(name, "0123456789")
		number, err := strconv.Atoi(name[len(own):])
		if err != nil || k > 0 && own != stem {
			return usualStem, 0
		}
		stem = own
		numbers = append(numbers, number)
	}
	if slices.Contains(numbers, cores) && !slices.Contains(numbers, 0) {
		return stem, 1
	}
	return stem, 0
}
