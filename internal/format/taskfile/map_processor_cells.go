package taskfile

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"mcsched/internal/format/plaintext"
)

// This file refuses a cell that may not be one processor's name. Read as a name, it would give its task a
// processor that the system lacks (docs/input.md, "Processors").

// freeWords say that a task may run anywhere.
var freeWords = setOf("any anycore anycpu all allcores allcpus both either auto free global smp float floating " +
	"unpinned unassigned unbound unknown undefined nan na tbd noaffinity tsknoaffinity " +
	"bothcores bothcpus eithercore eithercpu anyprocessor allprocessors")

func leavesFree(cell string) bool { return cell == "*" || cell == "?" || freeWords[squeeze(cell)] }

var (
	// vagueWords tell of several processors or of none, and fillerWords add nothing to them.
	vagueWords = setOf("any anywhere all both either each every everywhere shared common several multi multiple " +
		"multicore many various varies mixed split dynamic migrating migrates migratable roaming floating global " +
		"free auto automatic unpinned unassigned unmapped unallocated unspecified unknown undecided tbd tbc todo " +
		"not none cores cpus processors")
	fillerWords = setOf("core cpu processor on of the one two to by per across between yet pinned assigned " +
		"mapped allocated set fixed decided applicable available")
	// hardwareWords name a processor, even among numbers.
	hardwareWords = setOf("dsp gpu npu tpu mcu mpu apu rpu ppu pru fpga hsm gtm pcp cla ecu arm host main")
)

// isVague is true of "shared" and "all 4 cores", and false of "shared dsp".
func isVague(cell string) bool {
	isGap := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	words := strings.FieldsFunc(strings.ToLower(cell), isGap)
	namesSomething := func(word string) bool { return !vagueWords[word] && !fillerWords[word] && !isDigits(word) }
	return vagueWords.hasAny(words) && !slices.ContainsFunc(words, namesSomething)
}

// IsProcessorName reports whether a table reads the name as it is, and as that of one processor.
func IsProcessorName(name string) bool {
	isChanged := absent(name) || withoutFraction(name) != name || strings.TrimSpace(name) != name
	isRefused := leavesFree(name) || isVague(name) || isSheetError(name) || severalProcessors().MatchString(name)
	return !isChanged && !isRefused
}

func isSheetError(cell string) bool {
	return strings.HasPrefix(cell, "#") && strings.ContainsAny(cell, "!?")
}

// noteWordsAmongNumbers names what may be a remark. It may as well be a processor, so it is not refused.
func (m *mapping) noteWordsAmongNumbers() {
	names := m.file.Set.Processors()
	words := slices.DeleteFunc(slices.Clone(names), isDigits)
	if m.isModel || len(words) == len(names) {
		return
	}
	isHardware := func(word string) bool {
		return strings.ContainsFunc(word, unicode.IsDigit) || hardwareWords[squeeze(word)]
	}
	if words = slices.DeleteFunc(words, isHardware); len(words) > 0 {
		m.note("Beside the numbered processors, each of these is taken for one more: %s.", plaintext.Names(words))
	}
}

var (
	// severalProcessors matches "0,1", "[0 1]", "0-3", "core0/core1" and "a or b".
	severalProcessors = pattern(`(?i)[,;|+&]|\s(and|or)\s|^[\[{(].*\S\s+\S|` +
		`^[\[{(]?(core|cpu|c|pe?)?s?[ _]?\d+(\s*(-|–|\.\.|/|:|to)\s*|\s+)(core|cpu|c|pe?)?[ _]?\d+[\]})]?$`)
	// quantity matches a mask such as "0x3", or an amount such as "0.25" or "3 ms".
	quantity = pattern(`(?i)^(0x[\da-f]+|0b[01]+|\d*\.\d*[1-9]\d*|[\d.]+\s*([nuµμm]?s|[kmg]hz|%))$`)
	// namePart matches a word, or a number without its leading zeros.
	namePart = pattern(`(\pL+)|0*(\d+)`)
)

// checkProcessorCells looks only where the cells could put tasks apart.
func (m *mapping) checkProcessorCells() error {
	c := m.find(roleProcessor)
	names := m.processorNames(c)
	if m.isModel || m.options.Processor != "" || len(names) < 2 && !m.options.Placing {
		return nil
	}
	lineOf := func(name string) int {
		return m.rows[slices.IndexFunc(m.rows, func(r row) bool { return m.processorOf(r) == name })].line
	}
	isMapped := isMappedHeader(c.header, m.options)
	spelt := map[string]string{}
	for _, name := range names {
		const orWaive = ", or put every task on one with ReadOptions.Ignore %[1]q"
		other, isSpelt := spelt[ProcessorKey(name)]
		switch {
		case leavesFree(name):
			return errorAt(lineOf(name), "column %q holds %.40q, so the task has no processor; "+
				"give it one, find one with PlaceOptions.Cores"+orWaive, c.header, name)
		case isSheetError(name):
			return errorAt(lineOf(name), "column %q holds the spreadsheet's error %.40q; correct it", c.header, name)
		case severalProcessors().MatchString(name), isVague(name):
			return errorAt(lineOf(name), "column %q holds %.40q, which may be several processors, and no job may "+
				"move; name one, leave it empty for PlaceOptions.Cores"+orWaive, c.header, name)
		case isSpelt:
			return errorAt(lineOf(name), "column %q: the processors %.40q and %.40q look like one; "+
				"spell them alike if they are, and otherwise rename one", c.header, other, name)
		case !isMapped && c.header != string(roleProcessor) && mayBeNoName(c.header, name, names):
			return errorAt(lineOf(name), "column %q holds %.40q, which may be a mask, an amount or an answer; "+
				"if each value is one processor, use ReadOptions.Columns processor=%[1]q"+orWaive, c.header, name)
		}
		spelt[ProcessorKey(name)] = name
	}
	return nil
}

// ProcessorKey is the same for "Core 1", "core_01" and "1".
func ProcessorKey(name string) string {
	var parts []string
	for _, match := range namePart().FindAllStringSubmatch(strings.ToLower(name), -1) {
		parts = append(parts, match[1]+match[2])
	}
	if len(parts) == 2 && (parts[0] == "core" || parts[0] == "cpu") && isDigits(parts[1]) {
		return parts[1]
	}
	if len(parts) == 0 {
		return name
	}
	return strings.Join(parts, " ")
}

// spareCores is by how many the number of a core may exceed the count of those in use, and still look like one.
const spareCores = 8

// mayBeNoName is true of "0x3", "0.25" or "yes", of a 40 under "CPU" in a small system, and of a 3 under
// "Affinity" unless a 0 shows that the numbers are no masks.
func mayBeNoName(header, name string, names []string) bool {
	number, err := strconv.Atoi(name)
	switch {
	case err != nil:
		return quantity().MatchString(name) || len(name) > 1 && isYesOrNo(name)
	case strings.Contains(squeeze(header), "affinity"):
		hasSeveralBits := number&(number-1) != 0
		return hasSeveralBits && !slices.Contains(names, "0")
	}
	return squeeze(header) == "cpu" && number > len(names)+spareCores
}
