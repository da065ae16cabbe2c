package taskfile

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Parts of an unknown header that show what it is about, wherever they stand.
var (
	outsideParts = []string{
		"jitter", "blocking", "resource", "depend", "preempt", "backup", "preced", "predecessor", "successor",
		"suspen", "criticalsection", "semaphore", "mutex", "overhead", "spinlock", "cooperativ", "contextswitch",
		"ctxswitch", "interruptible", "interruptable", "locktime", "lockhold", "sectionlen", "sectiontime",
		"longestsection", "maxsection", "runtocompletion", "reexecution", "degraded", "exclusivearea",
		"switchcost", "schedulercost", "releasecost", "timerlatency", "modeswitch", "sharedbus", "shareddata",
		"sharedvariable", "blockier", "sperrzeit", "blocage", "gigue",
	}
	neededParts = []string{"virtual", "deadline", "period", "wcet", "budget", "criticality", "interarrival"}
)

// Whole words of an unknown header: "lock" is one, and is not in "clock".
var (
	outsideWords = setOf("lock locks locked locking blocked sections masked masking isr isrs irq irqs " +
		"interrupt interrupts coop np npr crpd")
	suspectWords = setOf("handler handlers atomic exclusive delay wait waits waiting sleep stall burst retry retries " +
		"hold holds held sem cs interference recovery penalty ceiling")
	countWords    = setOf("instance instances copies replicas replication multiplicity qty quantity")
	countedWords  = setOf("task tasks thread threads job jobs activation activations release releases")
	numberWords   = setOf("count number num nb n per")
	deadlineWords = setOf("ddl due frist echeance échéance plazo scadenza")
)

// deadlineSymbol matches a header such as "DL" or "D1".
var deadlineSymbol = pattern(`^d[l\d]$`)

// guess judges an unknown header (docs/input.md, "Nothing is dropped in silence").
// If it looks needed, like is the header that it resembles.
func guess(text string) (meaning role, like string) {
	key := squeeze(text)
	words := wordsOf(text)
	isPartOfKey := func(part string) bool { return strings.Contains(key, part) }
	leaf := roleOfLeaf(text)
	switch {
	case leaf == rolePreemptive, leaf == roleOutside, leaf == roleCount:
		return leaf, ""
	case asksIfPreemptive(words):
		return rolePreemptive, ""
	case leaf == roleResource, slices.ContainsFunc(outsideParts, isPartOfKey), outsideWords.hasAny(words):
		return roleOutside, ""
	case countWords.hasAny(words), countsTasks(words), countsRuns(words):
		return roleCount, ""
	case leaf.givesTime():
		return roleLooksNeeded, string(leaf)
	case deadlineSymbol().MatchString(key), demandsResponse(words),
		deadlineWords.hasAny(words) && !slices.Contains(words, "date"):
		return roleLooksNeeded, string(roleDeadline)
	}

	if known, ok := nearestSpelling(key); ok {
		return roleLooksNeeded, standardKey(known)
	}
	for _, part := range neededParts {
		if isPartOfKey(part) {
			return roleLooksNeeded, standardKey(part)
		}
	}

	// One word may follow a known header, as in "T (frames)" or "J max".
	const stemAndWord = 2
	if len(words) >= stemAndWord && !startsWithDigit(words[len(words)-1]) {
		stem := roleOfSpelling[strings.Join(words[:len(words)-1], "")]
		if stem.isTime() {
			return roleLooksNeeded, string(stem)
		}
		if stem == roleOutside {
			return roleSuspect, ""
		}
	}
	if suspectWords.hasAny(words) {
		return roleSuspect, ""
	}
	return roleUnknown, ""
}

var (
	preemptionWords = setOf("preempt preempted preemptive preemptible preemptable preemption " +
		"interruptible interruptable interrupted")
	enablingWords = setOf("allow allows allowed enable enabled on use supported possible")
	// abilityWords ask the question alone.
	abilityWords = setOf("preemptive preemptible preemptable interruptible interruptable")
	// reversingWords make "yes" the answer that delays a job.
	reversingWords = setOf("no non not disable disabled off lock threshold limited deferred cost time delay points " +
		"un never section sections region regions overhead cannot coop cooperative np blocking jitter")
	questionWords = setOf("is are can may be task job os fully flag supports interrupts")
)

// asksIfPreemptive is true of "can be preempted" and "interrupts enabled", where "no" is what delays a job.
func asksIfPreemptive(words []string) bool {
	isEnabled := preemptionWords.hasAny(words) && enablingWords.hasAny(words) // as in "configUSE_PREEMPTION"
	isIRQEnabled := slices.Equal(words, []string{"irq", "enabled"}) || slices.Equal(words, []string{"irqs", "enabled"})
	if (isEnabled || isIRQEnabled || abilityWords.hasAny(words)) && !reversingWords.hasAny(words) {
		return true
	}
	for _, word := range words {
		if !preemptionWords[word] && !enablingWords[word] && !questionWords[word] {
			return false
		}
	}
	return preemptionWords.hasAny(words) || slices.Contains(words, "interrupts") && enablingWords.hasAny(words)
}

// roleOfLeaf returns the role that the last key of a nested one, such as "limits.D", has alone.
func roleOfLeaf(text string) role {
	dot := strings.LastIndexByte(text, '.')
	if dot < 0 {
		return roleUnknown
	}
	key := squeeze(text[dot+1:])
	if match := subscript().FindStringSubmatch(key); match != nil {
		key = match[1] + match[2]
	}
	return roleOfSpelling[key]
}

// countsTasks is true of "thread count" and "jobs per release", but not of "task number".
func countsTasks(words []string) bool {
	isSerialNumber := len(words) > 0 && numberWords[words[len(words)-1]] && words[len(words)-1] != "count"
	return countedWords.hasAny(words) && numberWords.hasAny(words) && !isSerialNumber
}

var (
	runWords      = setOf("executions calls invocations runs iterations")
	intervalWords = setOf("cycle period frame activation release job")
	responseWords = setOf("response latency reaction finish complete completion respond")
	demandWords   = setOf("required requirement req limit allowed permitted must within constraint")
)

// countsRuns is true of "calls per cycle".
func countsRuns(words []string) bool { return runWords.hasAny(words) && intervalWords.hasAny(words) }

// demandsResponse is true of "required response time", but not of one that may have been measured.
func demandsResponse(words []string) bool {
	return responseWords.hasAny(words) && demandWords.hasAny(words) && !slices.Contains(words, "id")
}

// What counts as a slip of the pen. Short words are a letter or two from too many
// others, and a long one is far from every known header.
const (
	maxSlipEdits     = 2
	minSlipBytes     = 5
	maxSlipBytes     = 39
	minIntendedBytes = 4
)

// ordinaryWords are near a known header, and are no slips.
var ordinaryWords = setOf("stack state modes nodes codes score range ratio block clock")

// nearestSpelling returns the known header, among those that matter, for which key may be a slip.
func nearestSpelling(key string) (known string, ok bool) {
	if len(key) < minSlipBytes || len(key) > maxSlipBytes || ordinaryWords[key] {
		return "", false
	}
	for edits := 1; edits <= maxSlipEdits; edits++ {
		for _, known := range sortedSpellings {
			if len(known) < minIntendedBytes || !roleOfSpelling[known].attractsSlips() {
				continue
			}
			if levenshtein.ComputeDistance(key, known) == edits {
				return known, true
			}
		}
	}
	return "", false
}

// isSlipFor reports whether key is at most a letter or two from known.
func isSlipFor(key, known string) bool {
	isNearInLength := len(key) >= len(known)-maxSlipEdits && len(key) <= len(known)+maxSlipEdits
	return isNearInLength && levenshtein.ComputeDistance(key, known) <= maxSlipEdits
}

// standardKey returns the key that a known header stands for.
func standardKey(known string) string {
	if known == "virtual" {
		return string(roleVirtual)
	}
	meaning := roleOfSpelling[known]
	if meaning.isMappable() {
		return string(meaning)
	}
	return known
}
