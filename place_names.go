package mcsched

import (
	"slices"
	"strconv"
	"strings"

	"mcsched/internal/format/taskfile"
	"mcsched/task"
)

const usualStem = "core"

// coreNames returns so many names: the pinned ones, and then those of the set's file. The others follow their
// pattern, if they are one stem and a number, and are otherwise core0, core1 and so on. A table can hold all it adds.
func coreNames(set task.Set, cores int) []string {
	names := set.Processors()
	isTaken := map[string]bool{}
	for _, name := range names {
		isTaken[taskfile.ProcessorKey(name)] = true
	}
	offer := func(name string) {
		key := taskfile.ProcessorKey(name)
		if len(names) < cores && !isTaken[key] && taskfile.IsProcessorName(name) {
			isTaken[key] = true
			names = append(names, name)
		}
	}
	for _, name := range set.CoreNames {
		offer(name)
	}

	given := slices.Clone(names)
	stem, number := numbering(given, cores)
	for ; len(names) < cores; number++ {
		hasNumber := func(name string) bool { // A core0 beside a 0 would look like a slip.
			_, own, isNumbered := splitNumber(name)
			return isNumbered && own == number
		}
		if slices.ContainsFunc(given, hasNumber) {
			continue
		}
		if !taskfile.IsProcessorName(stem + strconv.Itoa(number)) { // such as 1.0, which is read as 1
			stem = usualStem
		}
		offer(stem + strconv.Itoa(number))
	}
	return names
}

func splitNumber(name string) (stem string, number int, isNumbered bool) {
	stem = strings.TrimRight(name, "0123456789")
	number, err := strconv.Atoi(name[len(stem):])
	return stem, number, err == nil
}

// numbering returns the stem, and the first number. That is 1 only if the names show it.
func numbering(given []string, cores int) (stem string, first int) {
	stem = usualStem
	var numbers []int
	for k, name := range given {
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
