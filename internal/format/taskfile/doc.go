// Package taskfile reads and writes task sets. Every format comes down to one
// table of text, and one mapping turns a table into a [task.Set]. It reads what has
// one meaning and says how; it refuses the rest, naming place, cause and remedy.
// docs/input.md has the rules.
//
// # The stages of reading
//
// [ReadOne] runs them all. The example on the right follows the period in this file:
//
//	name;Period (ms);wcet
//	a;2,5;1
//
// From bytes to a table. [Entry.Parse], in parse.go, calls stages 2 to 4.
//
//	   file              function       what it does                        the period
//	1  open.go           Open, Next     finds the bytes of one set
//	2  package charset   DecodeNarrow   makes them UTF-8
//	3  table_text.go     readText       finds the header and the dialect    semicolons
//	   table_dialect.go  dialect.split  cuts a line into cells              "2,5"
//	4  table_layout.go   layout.add     tells tasks from titles and notes   row 0, column 1
//
// For the other formats, table_xlsx.go takes the place of stages 2 and 3, and
// table_json.go, table_yaml.go, table_xml.go and table_mast.go that of stages 3 and 4.
//
// From the table to a set. table.toFile, in map.go, calls stages 5 to 15.
//
//	 5  map_settings.go   applySettings  reads the keys beside the tasks
//	 6  map_headers.go    assignRoles    gives each column a role, by
//	    map_classify.go   classify       its spelling and its unit           a period, in ms
//	    map_guess.go      guess          or else its words
//	    side_merge.go     mergeSideTable adds the cells of a side table,
//	    side_rows.go                     to the rows that it names
//	    side_columns.go                  and the columns that it overrides
//	 7  map_roles.go      settleRoles    weighs the columns together
//	    mode_headers.go                  finds a budget for each level
//	 8  map_scope.go      keepInScope    picks a processor's rows
//	    map_processor_cells.go           refuses what is no processor's name
//	    map_general.go    admitGeneral   finds jitter, blocking and the like
//	    map_kinds.go                     reads interrupts and preemption
//	    map_locks.go                     takes cells of locks apart
//	    map_resources.go                 checks the names of resources,
//	    map_sharing.go                   and who shares each
//	    map_outside.go                   refuses what the model lacks
//	 9  map_decimal.go    settleDecimal  decides the decimal mark            a comma
//	10  map_unit.go       settleUnits    decides the unit of bare numbers
//	    map_minutes.go    settleMinutes  tells minutes from a minimum
//	    map_remarks.go    readRemarks    finds units in titles and comments
//	11  map_tasks.go      readTasks      makes a task of each row
//	    map_time.go       readTime       makes a time of each cell, by
//	    map_decimal.go    plainNumber                                        "2.5"
//	    map_unit.go       measureOf                                          ms
//	    map_convert.go    convert                                            25 × 10^-4 s
//	    map_lists.go      readModeTimes  reads lists and degraded service
//	    map_processors.go                gives each task its processor
//	    map_runnables.go  sumRunnables   joins the rows of one task
//	12  map_levels.go     assignLevels   makes each task LO or HI, or else
//	    map_order.go      orderOf        puts the levels in order,
//	    map_ranks.go      rankTasks      matches the budgets with them,
//	    map_modes.go      assignModes    and gives each task its modes
//	    map_cut.go                       checks the levels that a user lists as HI
//	13  map_budgets.go    settleBudgets  fills in the budgets left out
//	    map_service.go    settleService  the degraded service
//	    map_holds.go      settleHolds    and the lengths of locks
//	14  map_priorities.go readPriorities adds the priorities, if it can
//	    map_tasks.go      readOffsets    and the offsets
//	15  map_parts.go      agreeWith      runs 8 to 14 on each processor
//	    map_switches.go                  reads their context switches
//	    map_unused.go     listUnused     notes all that was not used
//	    map_doubts.go     listDoubts     and prose that could matter
//
// Last, [task.Set.Validate] checks the set, and Options.Keep is applied. In a text file a number stays
// text until stage 11, and never passes through floating point.
//
// # Writing
//
// [File.Encode], in write.go, writes a set in a form that these stages read back. [Entry.Convert]
// adds what a verdict must repeat (history.go).
package taskfile
