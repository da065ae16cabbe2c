package taskfile

import (
	"slices"
	"strings"

	"golang.org/x/text/width"
)

// This file knows the headers of what a real system has beyond periods and budgets
// (docs/input.md, "Real systems"). [classify] takes anything that may delay a job for outside
// the model, by a single word. Only a header that is known as a whole is then read.

// generalHeader is what such a header says. The zero value is that of any other.
type generalHeader struct {
	role role
	// isTimed says that the column's numbers are lengths, and no counts or flags.
	isTimed bool
	// isSymbol says that it is a letter, which has this meaning only among other symbols.
	isSymbol bool
	// needsPartner says that it is about locks only beside another column that is.
	needsPartner bool
	// mayCount says that a bare number may be a count, as under "NP".
	mayCount bool
	// isUnit says that it gives the unit of the column with the role.
	isUnit bool
}

// generalSpellings lists each role's headers, as squeeze leaves them once boundWords and lengthWords are gone.
var generalSpellings = map[role]string{
	roleJitter:   "jitter releasejitter activationjitter arrivaljitter inputjitter jit gigue",
	roleBlocking: "blocking blockingterm blk blocage blockierzeit blockierung",
	roleSections: "sections section criticalsections criticalsection resources resource sharedresources " +
		"sharedresource resourcesused resourcename resourcelock lock locks lockname locking lockheld " +
		"mutex mutexes semaphore semaphores",
	roleLockTime: "locktime lockhold lockholding mutexhold resourcehold hold holding sperrzeit",
	roleNonPreemptive: "nonpreemptive nonpreemptible nonpreemptable nonpreemption nopreemption nopreempt np npr " +
		"nonpreemptivesection nonpreemptiveregion nonpreemptivestretch nonpreemptivesegment nonpreemptiblesection " +
		"npsection npregion preemptiondisabled preemptionoff preemptionlock schedulerlock schedulerlocked",
	roleCooperative: "cooperative coop runtocompletion",
	roleMasking: "interruptlock interruptslocked interruptsdisabled interruptdisable interruptsmasked " +
		"interruptmask interruptmasking interruptsoff irqlock irqoff irqsoff irqdisabled irqmasked",
	roleAllowsPreemption: spellings[rolePreemptive],
	roleInterrupt:        "interrupt isr interrupthandler irqhandler",
	rolePriority: "priority prio ostaskpriority fixedpriority staticpriority basepriority " +
		"threadpriority priorität",
}

var (
	roleOfGeneralSpelling = indexSpellings(generalSpellings)
	roleOfSymbol          = map[string]role{"j": roleJitter, "b": roleBlocking, "p": rolePriority}

	// boundWords change nothing: every time in a table is a bound on one task.
	boundWords = setOf("max maximum worst case wc bound task is")
	// lengthWords say that the numbers are times.
	lengthWords = setOf("time times length len duration longest stretch")
	// twoSided matches a header whose numbers may be half of the range.
	twoSided = pattern(`±|\+\s*/?\s*-`)
	// generalSymbol captures the letter of "J", "Bi" or "Jmax".
	generalSymbol = pattern(`^([jbp])(?:[ijk]|max)?$`)
)

// mayBeGeneral spares [recognise] the columns that can neither delay a job nor be priorities.
func (c column) mayBeGeneral() bool {
	switch c.role {
	case roleOutside, rolePreemptive, roleSuspect:
		return true
	case roleUnknown, roleUnused:
		key := squeeze(c.header)
		return strings.Contains(key, "prio") || key == "p" || c.subscripted
	}
	return false
}

// recognise reads a header as a whole.
func recognise(header string) generalHeader {
	if slices.Contains(generalRoles, role(header)) {
		return generalHeader{role: role(header), isTimed: role(header) == roleLockTime}
	}
	text := withoutContainers(strings.TrimSpace(width.Fold.String(header)))
	if twoSided().MatchString(text) || bareMin().MatchString(text) || strings.HasPrefix(text, replacedPrefix) {
		return generalHeader{}
	}
	var named measure
	if !isSpelling(text) || strings.Contains(text, "%") { // "Lock(s)" names no unit.
		text, named = takeMeasure(text, "")
	}

	words := wordsOf(text)
	h := generalHeader{isTimed: named.given() || lengthWords.hasAny(words)}
	if last := len(words) - 1; last > 0 && (words[last] == "unit" || words[last] == "units") {
		h.isUnit = true
		words = words[:last]
	}
	isFiller := func(word string) bool { return boundWords[word] || lengthWords[word] }
	core := squeeze(strings.Join(slices.DeleteFunc(words, isFiller), ""))
	h.role = roleOfGeneralSpelling[core]
	if match := generalSymbol().FindStringSubmatch(core); match != nil {
		h.role = roleOfSymbol[match[1]]
		h.isSymbol = true
	}
	h.needsPartner = core == "resource" || core == "hold" || core == "holding"
	h.mayCount = core == "np" && !h.isTimed

	switch {
	case h.role == roleSections && h.isTimed, h.role == roleLockTime:
		h.role, h.isTimed = roleLockTime, true
	case h.isTimed && !h.role.isTime():
		return generalHeader{} // "Interrupt time" and "Preemption (us)" are costs.
	}
	return h
}

// withoutContainers returns "jitter" for "timing.jitter".
func withoutContainers(key string) string {
	for {
		parent, child, isNested := strings.Cut(key, ".")
		if !isNested || !containers[squeeze(parent)] {
			return key
		}
		key = child
	}
}

// headsTimes reports whether a header stands over times, of the paper's model or beyond it.
func headsTimes(header string, options Options) bool {
	return roleAsHeader(header, options).givesTime() || len(header) < proseBytes && recognise(header).role.isTime()
}

const lockSubjects = "section lock locking mutex semaphore resource hold cs length"

// subjectSpellings are the words by which a remark names a column, as in "lock times in us".
var subjectSpellings = map[role]string{
	roleJitter:        "jitter j ji",
	roleBlocking:      "blocking b bi",
	roleSections:      lockSubjects,
	roleLockTime:      lockSubjects,
	roleNonPreemptive: "preemptive preemptible nonpreemptive np stretch region section length",
	roleMasking:       "lock masking masked disabled section length",
}
