package taskfile

import (
	"cmp"
	"fmt"

	"mcsched/internal/format/plaintext"
)

// This file says when tasks may be placed or moved: docs/formats.md, "Placing the tasks of a model".

// orPlace is the remedy for a global scheduler that needs no waiver.
const orPlace = "let PlaceOptions.Cores place the tasks, "

// isPlacing reports whether a task that may run on every core of the file is left without a processor.
func (im *importer) isPlacing() bool { return im.options.Placing && im.options.Processor == "" }

// notePlacement is for a file with such tasks, and takes the names of its cores.
func (im *importer) notePlacement(cores []string) {
	im.coreNames = cores
	if len(cores) == 1 {
		im.noteOnce("The file has one core. The tasks are placed on cores like it, as many as the placement says.")
		return
	}
	im.noteGlobalScheduler("any of " + plaintext.Count(len(cores), "core"))
}

func (im *importer) noteGlobalScheduler(cores string) {
	im.noteOnce("The file lets tasks run on " + cores + ". The placement takes the place of a global scheduler: " +
		"each task must be pinned to the core that it gives, and the cores are as many as it says.")
}

// dropsProcessors reports whether the options take the tasks off the processors that the file gives them.
func (im *importer) dropsProcessors() bool {
	for key := range im.options.Columns {
		if classify(key).role == roleProcessor {
			return true
		}
	}
	return isWaived(string(roleProcessor), im.options)
}

// mayMoveTasks reports whether a task may be judged on another core than the file's.
func (im *importer) mayMoveTasks() bool {
	return im.options.Processor == "" && (im.options.Placing || im.dropsProcessors())
}

// tidySpeed returns "1" for a speed that is absent, or written like 1.00000.
func tidySpeed(text string) string { return wholeVersion().ReplaceAllString(cmp.Or(text, "1"), "$1") }

// keepOnUnlikeCores is for a model with two cores on which a task would not run alike. No waiver lets a task move.
func (im *importer) keepOnUnlikeCores(one, other, difference string) error {
	cause := fmt.Sprintf("%.40q and %.40q differ in %s, so a task's times hold only on its own core",
		one, other, difference)
	if im.mayMoveTasks() {
		return errorAt(im.headerLine, "%s, and it cannot be moved; map the tasks in the model, and neither "+
			"place them nor waive %q, or take one core's tasks with ReadOptions.Processor",
			cause, roleProcessor)
	}
	if im.options.Processor == "" {
		im.hasUnlikeCores = true
		im.noteOnce("The cores " + cause + ".")
	}
	return nil
}
