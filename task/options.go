package task

// Overheads are the most that the kernel takes; docs/overheads.md defines them.
// One that is not given is zero.
type Overheads struct {
	// ContextSwitch is one change of the running job.
	ContextSwitch Time
	// Release is the interrupt that releases a job of any task.
	Release Time
	// TimerLatency is how long a job that masks nothing can go on after its budget is used up.
	TimerLatency Time
	// ModeSwitch is the switch to HI mode.
	ModeSwitch Time
	// NonPreemptive is the longest other section that masks interrupts.
	NonPreemptive Time
}

// SideTable is a file with a column of task names, in any tabular format. The zero value is none.
type SideTable struct {
	// Name is the file's name, for its extension and for messages.
	Name string
	// Data is its content.
	Data []byte
}

// ReadOptions settle what a task file leaves open; docs/input.md has the rules.
// The zero value reads any file that has one meaning.
type ReadOptions struct {
	// Name is the file's name, for its extension and for error messages.
	Name string
	// Format overrides the extension and the content.
	Format string
	// Unit is that of bare numbers.
	Unit Unit
	// Decimal is "point" or "comma"; the other one may then group thousands.
	Decimal string
	// Columns maps a key, such as "period", to the header of its column.
	Columns map[string]string
	// Ignore waives the columns and keys with these headers.
	Ignore []string
	// Levels names the values of the criticality column, lowest first. DAL, ASIL and SIL need none.
	Levels []string
	// Keep names the tasks that keep their full service in every mode, as [Set.Keep] takes them.
	Keep []string
	// HILevels lists the values of the criticality column that mean HI.
	HILevels []string
	// HIFactor, a decimal number, derives a HI task's HI budget from its single one.
	HIFactor string
	// With adds columns to the file's, or overrides them, by the tasks' names.
	With SideTable
	// Processor keeps only the tasks of this processor, which then name none.
	Processor string
	// Placing says that the caller will place the tasks that name no processor. The file may then
	// give a count of cores, or a scheduler for several.
	Placing bool
	// Sheet picks a workbook's sheet.
	Sheet string
	// CPUClock, a frequency such as "168MHz", converts times that count cycles.
	CPUClock string
	// TickLength converts times that count a kernel's ticks.
	TickLength Time
	// TopPriority says which end of the file's priorities runs first.
	TopPriority TopPriority
	// Strict makes any unused column or key an error, unless Ignore waives it.
	Strict bool
}
