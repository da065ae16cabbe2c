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
		hasNumber := func(name string) bool { // A core0 beside a 0 would look like a slip.
			_, own, isNumbered := splitNumber(name)
			return isNumbered && own == number
		}
		if !slices.ContainsFunc(pinned, hasNumber) {
			names = append(names, stem+strconv.Itoa(number))
		}
	}
	return names
}

func splitNumber(name string) (stem string, number int, isNumbered bool) {
	stem = strings.TrimRight(name, "0123456789")
	number, err := strconv.Atoi(name[len(stem):])
	return stem, number, err == nil
}

// numbering returns the stem, and the first number. That is 1 only if the pins show it.
func numbering(pinned []string, cores int) (stem string, first int) {
	const usualStem = "core"
	stem = usualStem
	var numbers []int
	for k, name := range pinned {
		own, number, isNumbered := splitNumber(name)
		if !isNumbered || k > 0 && own != stem {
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
