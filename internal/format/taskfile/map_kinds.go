package taskfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// This file reads the cells that say what kind of task a row is: an interrupt, or one that is not preempted.

var (
	// ownKindHeaders tell what a task is. Under "Trigger type", "interrupt" tells only what releases it.
	ownKindHeaders = setOf("type kind class category context tasktype taskkind taskclass executioncontext " +
		"runsas runsin typ art priority prio taskpriority schedule ostaskschedule scheduling policy " +
		"schedulingpolicy mode")
	// interruptCell matches a whole cell, as squeeze leaves it.
	interruptCell = pattern(`^(cat(egory)?[12])?(isr|irq|fiq|nmi|hwi|(hardware|hw)?interrupt)` +
		`(handler|serviceroutine)?(cat(egory)?)?\d*$`)
	// wholeJobCells say that no job preempts the task's. OSEK calls that NON.
	wholeJobCells = setOf("non np nonpre nonpreemptive nonpreemptible nonpreemptable notpreemptive " +
		"notpreemptible notpreemptable fullynonpreemptive")
	// cooperativeCells leave open where a job gives way.
	cooperativeCells = setOf("cooperative coop runtocompletion runstocompletion")
)

func namesKind(cell string) bool {
	word := squeeze(cell)
	return wholeJobCells[word] || cooperativeCells[word] || interruptCell().MatchString(word)
}

// tellsKind reports whether a column such as "Type" has a cell such as "ISR".
func (m *mapping) tellsKind(c column) bool {
	isFree := c.role == roleUnknown || c.role == roleUnused
	return isFree && ownKindHeaders[squeeze(withoutContainers(c.header))] && m.someCell(c, namesKind)
}

func (r *row) takeKind(c column) {
	switch word := squeeze(r.cell(c.index)); {
	case wholeJobCells[word]:
		r.holds = append(r.holds, hold{column: c.index, kind: holdsWholeJob})
	case cooperativeCells[word]:
		r.holds = append(r.holds, hold{column: c.index, kind: holdsProcessor})
	case interruptCell().MatchString(word):
		r.isInterrupt = true
	}
}

func isYes(cell string) bool { return yesWords[strings.ToLower(cell)] }

func isNo(cell string) bool { return absent(cell) || isZero(cell) || noWords[strings.ToLower(cell)] }

func (r *row) takeInterrupt(cell string) error {
	switch {
	case isYes(cell), isFlagOne(cell), squeeze(cell) == "isr":
		r.isInterrupt = true
	case !isNo(cell):
		return fmt.Errorf("%.40q does not say whether the row is an interrupt handler; write true or false", cell)
	}
	return nil
}

func isFlagOne(cell string) bool { return isOne(cell) && !strings.Contains(cell, "%") }

// takePreemption reads a cell that says whether, or for how long, a job keeps the processor. Where it
// could be read in two ways, the job may keep it throughout, but need not: that is safe for every task.
func (r *row) takePreemption(c column) error {
	cell := r.cell(c.index)
	word := squeeze(cell)
	h := hold{column: c.index, kind: holdsProcessor}
	asksOpposite := c.role == roleAllowsPreemption
	switch {
	case wholeJobCells[word], asksOpposite && deniesPreemption(c, cell):
		h.kind = holdsWholeJob
	case cooperativeCells[word], asksOpposite && (word == "none" || word == "never" || isZero(cell)):
	case asksOpposite && withinModel(rolePreemptive, cell):
		return nil
	case asksOpposite:
		return fmt.Errorf("%.40q does not say whether the task can be preempted; write yes or no", cell)
	case isNo(cell) || preemptiveWords[word]:
		return nil
	case isYes(cell) && c.role == roleNonPreemptive && !c.general.isTimed && saysWholeJob(c):
		h.kind = holdsWholeJob
	case isYes(cell), isFlagOne(cell) && c.mayBeFlags:
	case c.role == roleCooperative || !holdsDigit(cell):
		return errors.New(quote(cell) + " is neither yes nor no; " +
			"under non_preemptive write true, false, or the longest stretch that is not preempted")
	default:
		h.text = cell
	}
	r.holds = append(r.holds, h)
	return nil
}

// deniesPreemption takes 0 for a no only under a header such as "Preemptive", which counts nothing.
func deniesPreemption(c column, cell string) bool {
	return noWords[strings.ToLower(cell)] || isZero(cell) && abilityWords.hasAny(wordsOf(c.header))
}

// partWords make a yes say that some part of the job is not preempted.
var partWords = setOf("section region segment npr lock locked disabled off")

func saysWholeJob(c column) bool { return !partWords.hasAny(wordsOf(c.header)) }

// mayBeFlags reports whether a 1 in the column may mean yes. Under JSON's own key a number is a time.
func (m *mapping) mayBeFlags(c column) bool {
	isTyped := c.header == string(roleNonPreemptive) && m.file.hadNestedKeys()
	isFlag := func(cell string) bool { return !holdsDigit(cell) || isNo(cell) || isFlagOne(cell) }
	return !isTyped && !c.general.isTimed && !c.measure.given() && m.everyCell(c, isFlag)
}

// noteInterrupts says what a word such as "ISR" was taken for.
func (m *mapping) noteInterrupts() {
	for _, c := range m.columns {
		isHandler := func(cell string) bool { return interruptCell().MatchString(squeeze(cell)) }
		if c.tellsKind && m.someCell(c, isHandler) {
			m.note("A row that column %q calls an interrupt is read as a handler: it runs above every job, "+
				"and has a deadline only if it gives one.", c.header)
		}
	}
}

// refuseMaskedInterrupts refuses to take masking for a non-preemptive stretch, in which handlers still run.
func (m *mapping) refuseMaskedInterrupts() error {
	c := m.find(roleMasking)
	at := slices.IndexFunc(m.rows, func(r row) bool { return r.isInterrupt })
	if c.index == noColumn || at < 0 {
		return nil
	}
	return errorAt(m.rows[at].line, "column %q masks interrupts, which delays this handler; give its longest time "+
		"as Options.Overheads.NonPreemptive, and then waive it with ReadOptions.Ignore %[1]q", c.header)
}

// What a note may say of a row that has it, as wordsOf leaves it.
var (
	interruptPhrase = pattern(`\b(interrupt (handler|service routine|context)s?|isrs?)\b`)
	lockPhrase      = pattern(`\b(locks?|mutex\w*|semaphores?|critical sections?)\b`)
	maskingPhrase   = pattern(`\b(interrupts?|irqs?|scheduler)\b`)
	wholeJobPhrase  = pattern(`\b((non?|not|un|never|not be) ?pre ?empt\w*|runs? to completion)`)
)

// delaysOthers reports whether the row can delay a job that is more urgent.
func (r row) delaysOthers() bool { return r.isInterrupt || len(r.holds) > 0 }

// unexplained returns a note without the delays that the row's own columns account for.
func (r row) unexplained(note string) string {
	if !r.delaysOthers() {
		return note
	}
	text := strings.Join(wordsOf(note), " ")
	if r.isInterrupt {
		text = interruptPhrase().ReplaceAllString(text, "it")
	}
	if r.hasLock() && !maskingPhrase().MatchString(text) {
		text = lockPhrase().ReplaceAllString(text, "it")
	}
	if slices.ContainsFunc(r.holds, func(h hold) bool { return h.kind == holdsWholeJob }) {
		text = wholeJobPhrase().ReplaceAllString(text, "it")
	}
	return text
}
