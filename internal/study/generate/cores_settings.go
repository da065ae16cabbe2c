package generate

import (
	"errors"
	"fmt"
	"slices"

	"mcsched/task"
)

// CoreParameters are those that every generator takes for several cores.
var CoreParameters = []Parameter{
	{"cores", "how many cores; --load, --band, --utilisation and --interrupt-load are then for each"},
	{"tasks_per_core", "how many tasks for each core, in place of --tasks (with --cores: the default of --tasks)"},
}

// IsForEachCore reports whether the number of cores multiplies a parameter that is a load.
func IsForEachCore(parameter string) bool {
	return slices.Contains([]string{"load", "band", "utilisation", "interrupt_load"}, parameter)
}

// HasCores reports whether the settings give a number of cores.
func (s Settings) HasCores() bool { return s.has("cores") }

// completeCores adds the [CoreParameters] that are given. Unless the number of
// all tasks is given, it makes the default one the number for each core.
func (s Settings) completeCores(given Settings) error {
	switch {
	case !given.HasCores() && given.has("tasks_per_core"):
		return errors.New("tasks_per_core has no effect without cores; give that too")
	case !given.HasCores():
		return nil
	case given.has("tasks") && given.has("tasks_per_core"):
		return errors.New("tasks and tasks_per_core both say how many tasks a set has; give only one")
	}
	s["cores"] = given["cores"]
	if s.has("tasks") && !given.has("tasks") {
		s["tasks_per_core"] = s["tasks"]
		delete(s, "tasks")
	}
	return nil
}

func (r *reader) readCores() int {
	if !r.settings.HasCores() {
		return 0
	}
	return int(r.count("cores", 1, task.MaxProcessors))
}

// tasks returns how many the whole set has.
func (r *reader) tasks(fewest, most int) int {
	if !r.settings.has("tasks_per_core") {
		return int(r.count("tasks", int64(fewest), int64(most)))
	}
	all := r.cores * int(r.count("tasks_per_core", int64(fewest), int64(most)))
	r.require(all <= most, fmt.Sprintf("%d tasks on all cores is more than %d; lower tasks_per_core", all, most))
	return min(all, most)
}
