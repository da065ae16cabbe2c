package taskfile

import (
	"slices"
	"strings"

	"mcsched/task"
)

var (
	yesWords        = setOf("yes y true x ✓ ✔ on enabled ja oui")
	noWords         = setOf("no n false off disabled nein")
	preemptiveWords = setOf("preemptive preemptible preemptable fullypreemptive fullpreemptive")
	// fullWords say that a task is preemptive, under a header that asks so.
	fullWords = setOf("full fully fp p allowed always")
)

// objectIfOutsideModel objects to the first cell in a column that can delay a job.
func (m *mapping) objectIfOutsideModel(c column) {
	if m.waived(c.header) {
		return
	}
	headerWords := wordsOf(c.header)
	for _, r := range m.rows {
		value := r.cell(c.index)
		if c.tellsKind && namesKind(value) {
			continue
		}
		prose := m.proseOf(c, value)
		namesTask := orderWords.hasAny(headerWords) && m.namesOtherTask(r, prose)
		tellsMore := tellsOfDelay(headerWords, prose) && tellsOfDelay(headerWords, r.unexplained(prose))
		if !isNeutral(c.role, value) || tellsMore || nestsTiming(value) || namesTask {
			m.objectToFeature(c.header, errColumnOutsideModel(r.line, c, value))
			return
		}
		if m.statesOtherDeadline(r, prose) {
			m.object(errorAt(r.line, "column %q holds %.40q, but the task has no deadline; "+
				`give it under "deadline", or waive the note with ReadOptions.Ignore %[1]q`, c.header, value))
			return
		}
	}
}

// orderWords head a column that puts tasks in order, if it holds their names.
var orderWords = setOf("after before waits wait follows triggered triggers activated activates released " +
	"requires needs chained next")

func (m *mapping) namesOtherTask(own row, cell string) bool {
	name := m.find(roleName).index
	listed := strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(`,;|[]" `, r) })
	return !absent(cell) && slices.ContainsFunc(m.rows, func(r row) bool {
		other := r.cell(name)
		return other != own.cell(name) && (other == cell || slices.Contains(listed, other))
	})
}

// statesOtherDeadline reports whether a note gives a deadline to a task that would have its period for one.
func (m *mapping) statesOtherDeadline(r row, note string) bool {
	match := statedDeadline().FindStringSubmatch(note)
	if match == nil || !absent(r.cell(m.find(roleDeadline).index)) {
		return false
	}
	period, _ := cutMeasure(r.cell(m.find(rolePeriod).index))
	return strings.TrimRight(match[1], ".,") != period
}

// isNeutral is withinModel for a task's own value. Beside the tasks, a count is that of the rows.
func isNeutral(meaning role, value string) bool {
	switch meaning {
	case roleCount:
		return !startsWithNumber(value) || isZero(value) || isOne(value)
	case roleSuspect:
		isQuantity := startsWithNumber(value) || isList(value)
		return withinModel(roleOutside, value) || !isQuantity && !yesWords[strings.ToLower(value)]
	}
	return withinModel(meaning, value)
}

// withinModel reports whether a value leaves the tasks independent, preemptive and on one processor.
func withinModel(meaning role, value string) bool {
	value = strings.ToLower(value)
	if absent(value) {
		return true
	}
	switch meaning {
	case rolePreemptive:
		return isOne(value) || yesWords[value] || fullWords[value] || preemptiveWords[squeeze(value)]
	case roleProcessors:
		return isOne(value)
	case roleOutside, roleResource:
		isEmpty := slices.Contains([]string{"unknown", "[]", "{}"}, value)
		return isEmpty || isZero(value) || value == "no" || value == "n" || value == "false" ||
			preemptiveWords[squeeze(value)]
	}
	return true
}

func isOne(value string) bool {
	return value == "1" || value == "1.0" || value == "1,0" || value == "100%"
}

// isZero takes either decimal mark, and any unit.
func isZero(value string) bool {
	number, own := cutMeasure(strings.Replace(value, ",", ".", 1))
	t, err := task.ParseTime(number)
	return err == nil && !t.Positive() && own.kind != foreignUnit
}

func startsWithNumber(value string) bool {
	return startsWithDigit(strings.TrimLeft(value, "+.~<=≤x× "))
}

func isList(value string) bool { return strings.HasPrefix(value, "[") || strings.HasPrefix(value, "{") }

// someTime matches a time other than zero, as wordsOf leaves it: "0 5 ms" for 0.5ms.
const someTime = `(0 )?0*[1-9]\d*( \d+)? ([nuµμm]?s|ticks?|cycles)`

var (
	// delayPhrase matches words, one space apart, that tell of a delay wherever they stand.
	delayPhrase = pattern(`\b(` +
		`(non?|not|un|never|limited|deferred|cannot be|not be|disables?) ?pre ?empt\w*|` +
		`pre ?emption (is )?(disabled|off)|co ?operative\w*|runs? to completion|uninterruptible|` +
		`(interrupts?|irqs?|scheduler) (are |is )?(disabled|masked|locked|off)|` +
		`(disabl|mask|lock|suspend)\w* (all |the )?(interrupts?|irqs?)|` +
		`(holds?|takes?|acquires?|uses?|shares?) (\w+ ){0,3}locks?|mutex\w*|spinlocks?|semaphores?|` +
		`(jitter|blocking|blocked|context switch\w*) ((of|is|for|up|to|by|max|about|at|most) )*` + someTime + `|` +
		someTime + ` (of )?(release )?(jitter|blocking)|([2-9]|[1-9]\d+|two|three|four) (instances|copies)|` +
		`(twice|([2-9]|[1-9]\d+|two|three|four) times) (per|a|each|every) (period|cycle|frame|activation)|` +
		`critical sections?|interrupt (handler|service routine|context)|(in|as) (an? |the )?isr)\b`)
	// denial matches the end of the words before a phrase, if they deny it.
	denial = pattern(`\b(no|without|never|not) (\w+ )?$`)
	// freedom matches a phrase that denies itself, or that only tells what releases the task.
	freedom = pattern(`\bno locks?\b|\b(lock|mutex) free\b|` +
		`\b(woken|triggered|signall?ed|released|activated|notified|filled|fed) (up )?(by|from|via) ` +
		`(an? |the )?(\w+ )?(semaphore|interrupt (handler|service routine))\b`)
	// statedDeadline captures the number in "deadline of 3 ms".
	statedDeadline = pattern(
		`(?i)\b(?:deadline|(?:finish|complete|respond)\w* (?:with)?in)(?: is| of)?[\s:=<≤]*` +
			`(\d[\d.,]*)\s*(?:[nuµμm]?s\b|ticks|milli|micro|sec)`)

	// kindWords, in a short cell, name a kind of task that the model lacks.
	kindWords = setOf("isr isrs irq fiq nmi interrupt interrupts hwi swi softirq tasklet coop " +
		"np npedf edfnp npfp fpnp fpns")
	// kindCells do so as the whole cell. OSEK's "NON" is a task that cannot be preempted.
	kindCells = setOf("isr irq interrupt non np npr nonpre")
	// kindHeaders say what kind of task a row is.
	kindHeaders = setOf("type kind class category context mode model schedule scheduling sched policy level " +
		"scheduler priority prio role as in flags attributes tags typ art")
	// nameHeaders hold names, which say nothing of a task's kind.
	nameHeaders = setOf("name id owner author team label function symbol file source " +
		"entry callback routine module subsystem component driver")
)

// tellsOfDelay reports whether a cell says, whatever its header, that the task is an interrupt
// handler, cannot be preempted, or locks something.
func tellsOfDelay(headerWords []string, value string) bool {
	if value == "" || strings.Trim(value, "0123456789.,-") == "" {
		return false
	}
	words := wordsOf(value)
	if kindHeaders.hasAny(headerWords) {
		if kindWords.hasAny(words) || squeeze(value) == "handler" {
			return true
		}
	} else if nameHeaders.hasAny(headerWords) {
		return false
	}
	if kindCells[strings.TrimRight(squeeze(value), "0123456789")] {
		return true
	}
	return hasDelayPhrase(words)
}

// denialBytes holds a denial and one more word, and keeps the work on a long text linear.
const denialBytes = 40

func hasDelayPhrase(words []string) bool {
	text := freedom().ReplaceAllString(strings.Join(words, " "), "-")
	for _, at := range delayPhrase().FindAllStringIndex(text, -1) {
		if !denial().MatchString(text[max(0, at[0]-denialBytes):at[0]]) {
			return true
		}
	}
	return false
}

// jsonMember captures a key and its value, or the start of that.
var jsonMember = pattern(`"([^"]{1,60})":\s*("[^"]*"|\[\]|\{\}|[\[{]|[^,\]}]*)`)

// nestsTiming reports whether a list holds, at any depth, a period, a deadline or what can delay a job.
func nestsTiming(value string) bool {
	if !isList(value) {
		return false
	}
	roles := map[string]column{} // A list repeats its keys.
	for _, member := range jsonMember().FindAllStringSubmatch(value, -1) {
		key, inner := member[1], strings.Trim(member[2], `"`)
		c, seen := roles[key]
		if !seen {
			c = classify(key)
			roles[key] = c
		}
		isTiming := c.role == roleDeadline || c.like == string(roleDeadline) || squeeze(key) == "period"
		if isTiming && !absent(inner) || !isNeutral(c.role, inner) || len(roles) > maxColumns {
			return true
		}
	}
	return false
}
