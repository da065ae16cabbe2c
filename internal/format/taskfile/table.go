package taskfile

import (
	"cmp"
	"slices"
	"strings"

	"mcsched/task"
)

// maxColumns bounds a table's width, so that rows times columns stays small.
const maxColumns = 200

// table is what every format comes down to: cells of text under a header.
type table struct {
	header     []string
	headerLine int
	rows       []row // one for each task
	// settings are the keys beside the tasks, in a format that has such.
	settings []setting
	// comments stand above the header.
	comments []string
	// remarks are the text of every title row and comment, wherever it stands. One may give a unit.
	remarks []string
	// leftOut names each kind of thing that the file holds and the table does not, such as
	// "title rows". Writing the table over the file would lose them.
	leftOut []string
	// notes go under the verdict.
	notes []string
	// unjudged names the settings that the format knows to matter, and that no verdict is about.
	unjudged []string
	// sectionsAssumed is set if the format gives some section or stretch only as a bound.
	sectionsAssumed bool
	// gaps refuse the file.
	gaps []gap
	// renamed lists the headers that were joined with another row.
	renamed []renaming
	// description says how the file was read.
	description string
	// commaMayBeDecimal is set where commas do not separate cells and numbers are typed as text.
	commaMayBeDecimal bool
	// isModel says that it is another tool's model, whose reader has judged each task on its own processor.
	isModel bool
	// coreNames and hasUnlikeCores are what a model says of its cores; see [task.Set].
	coreNames      []string
	hasUnlikeCores bool
}

type row struct {
	line  int
	cells []string // may be shorter than the header
	text  string   // the row as prose, if it may be a title or a comment
	// contextSwitch is that of the row's processor, in the unit of its budget, if the format gives one.
	contextSwitch string

	// sideRow is the side table's row for the task, or nil. It has filled the columns fromSide.
	sideRow  *row
	fromSide []int

	// continuesTask says that the row is a further runnable of an earlier row's task.
	continuesTask bool
	// fallingLine is that of a runnable of the task whose HI budget is below its LO one, or 0.
	fallingLine int

	// These are found by admitGeneral.
	isInterrupt bool
	holds       []hold

	// pairLength is that of a list of budgets that was put under wcet_lo and wcet_hi, or 0.
	pairLength int
	modeTimes
}

// cell returns "" for a column that the row lacks, and for noColumn.
func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// padTo adds empty cells until the row has at least so many.
func (r *row) padTo(cells int) {
	for len(r.cells) < cells {
		r.cells = append(r.cells, "")
	}
}

// absent reports whether a cell says that there is no value.
func absent(cell string) bool {
	const longestWord = len("none")
	if len(cell) > longestWord || startsWithDigit(cell) {
		return false // Most cells end here, without a change of case.
	}
	switch strings.ToLower(cell) {
	case "", "-1", "-1.0", "-", "--", "–", "—", "n/a", "na", "none", "null":
		return true
	}
	return false
}

func startsWithDigit(cell string) bool { return cell != "" && '0' <= cell[0] && cell[0] <= '9' }

// isDigits is true of the commonest cell, which is spared the slower checks.
func isDigits(cell string) bool {
	for i := range len(cell) {
		if cell[i] < '0' || cell[i] > '9' {
			return false
		}
	}
	return cell != ""
}

// setting is a key beside the tasks, such as the set's unit.
type setting struct {
	key, value string
	line       int
}

func (t *table) addRow(r row) error {
	if len(t.rows) == task.MaxTasks {
		return errorAt(r.line,
			"more than %d tasks, which is the limit; split the file by processor", task.MaxTasks)
	}
	t.rows = append(t.rows, r)
	return nil
}

// addNamedRow adds a task that may be keyed by its name. A name of its own wins.
func (t *table) addNamedRow(r row, name string) error {
	if name != "" {
		if err := t.setCell(&r, string(roleID), name); err != nil {
			return err
		}
	}
	return t.addRow(r)
}

// maxSettings leaves room for nested keys, of which each is one setting.
const maxSettings = 10 * maxColumns

func (t *table) addSetting(s setting) error {
	if len(t.settings) == maxSettings {
		return errTooManySettings(s.line)
	}
	for _, other := range t.settings {
		if other.key == s.key && other.value != s.value && classify(s.key).role == roleUnit {
			return errorAt(s.line, "key %q is both %.20q and %.20q; remove one", s.key, other.value, s.value)
		}
	}
	t.settings = append(t.settings, s)
	return nil
}

func errTooManySettings(line int) error {
	return errorAt(line, "more than %d keys beside the tasks, which is the limit; remove the unused ones", maxSettings)
}

// wholeVersion captures the 1 of 1.0.
var wholeVersion = pattern(`^(\d+)[.,]0+$`)

// tidyVersions writes each format version as a whole number, if it is one.
func (t *table) tidyVersions() {
	for i, s := range t.settings {
		if !isDigits(s.value) && classify(s.key).role == roleVersion {
			t.settings[i].value = wholeVersion().ReplaceAllString(s.value, "$1")
		}
	}
	for column, header := range t.header {
		if classify(header).role != roleVersion {
			continue
		}
		for _, r := range t.rows {
			if match := wholeVersion().FindStringSubmatch(r.cell(column)); match != nil {
				r.cells[column] = match[1]
			}
		}
	}
}

// setCell puts a keyed value in a row, adding a column for a new key.
func (t *table) setCell(r *row, key, value string) error {
	column := slices.Index(t.header, key)
	if column < 0 {
		if len(t.header) == maxColumns {
			return errorAt(r.line, "more than %d different keys, which is the limit; "+
				"remove the unused ones, or waive the key above them with ReadOptions.Ignore", maxColumns)
		}
		column = len(t.header)
		t.header = append(t.header, key)
	}
	r.padTo(column + 1)
	r.cells[column] = value
	return nil
}

// setCellOnce is setCell for a key that a task may spell in two ways, of which neither may win.
func (t *table) setCellOnce(r *row, key, value string) error {
	earlier := r.cell(slices.Index(t.header, key))
	if earlier != "" && value != "" && earlier != value {
		return errorAt(r.line, "the task gives %.40q as both %.20q and %.20q; remove one", key, earlier, value)
	}
	return t.setCell(r, key, cmp.Or(value, earlier))
}

// setCellOrPair is setCell for formats that can give the budgets as a pair, [LO, HI]. A longer list stays whole.
func (t *table) setCellOrPair(r *row, key, value string) error {
	if !strings.HasPrefix(value, "[") || classify(key).role != roleBudget {
		return t.setCellOnce(r, key, value)
	}
	pair := []role{roleBudgetLO, roleBudgetHI}
	budgets := itemsOf(value)
	if len(budgets) > len(pair) {
		return t.setCellOnce(r, key, value)
	}
	r.pairLength = len(budgets)

	unit := classify(key).measure
	for i, budget := range budgets {
		header := string(pair[i])
		if unit.given() {
			header += " (" + unit.symbol + ")"
		}
		if err := t.setCellOnce(r, header, budget); err != nil {
			return err
		}
	}
	return nil
}

func isTasksKey(key string) bool { return squeeze(key) == "tasks" }

func (t *table) errNoTasksKey() error {
	keys := make([]string, len(t.settings))
	for i, s := range t.settings {
		keys[i] = s.key
	}
	return errorAt(t.headerLine,
		`no tasks: none of the keys %.40q is "tasks"; put the list of tasks under that key`, keys)
}

func errEmptyInput(line int) error {
	return errorAt(line, "no tasks: the input is empty; give at least one")
}

// leaveOut records, once, a kind of thing that the table does not hold.
func (t *table) leaveOut(what string) {
	if !slices.Contains(t.leftOut, what) {
		t.leftOut = append(t.leftOut, what)
	}
}
