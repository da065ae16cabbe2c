package generate

import (
	"fmt"
	"slices"

	"mcsched/task"
)

// GeneralParameter is one that every generator takes.
type GeneralParameter struct {
	Parameter
	// With names the parameter that turns its feature on. It is empty for such a parameter itself.
	With string
	// Default applies once With is given. InTicks, if set, takes its place where times have no unit.
	Default, InTicks string
}

// GeneralParameters lists them. Stored experiments spell out each default, so those that are
// not turned on must stay out of the settings.
var GeneralParameters = slices.Concat(realParameters, modeParameters)

var realParameters = []GeneralParameter{
	turnsOn("long_share", "the share of tasks whose deadline is beyond the period"),
	{Parameter{"max_deadline", "the longest such deadline, over the period"}, "long_share", "2", ""},
	turnsOn("jitter_share", "the share of tasks with release jitter"),
	{Parameter{"max_jitter", "the largest jitter, over the period"}, "jitter_share", "0.1", ""},
	turnsOn("interrupts", "how many interrupt handlers"),
	{Parameter{"interrupt_load", "their utilisation, on top of the tasks'"}, "interrupts", "0.05", ""},
	{Parameter{"interrupt_jitter", "their largest jitter, over the period"}, "interrupts", "0", ""},
	turnsOn("resources", "how many shared resources"),
	{Parameter{"resource_share", "the share of tasks that use each; at least two do"}, "resources", "0.1", ""},
	{Parameter{"max_section", "the longest critical section"}, "resources", "100us", "2"},
	turnsOn("non_preemptive_share", "the share of tasks whose jobs are non-preemptive"),
	turnsOn("stretch_share", "the share of tasks with a non-preemptive stretch"),
	{Parameter{"max_stretch", "the longest such stretch"}, "stretch_share", "100us", "2"},
	turnsOn("blocking_share", "the share of tasks with given blocking"),
	{Parameter{"max_blocking", "the largest given blocking"}, "blocking_share", "100us", "2"},
	turnsOn("priorities", "deadline-monotonic, rate-monotonic, criticality-monotonic or none"),
}

func turnsOn(name, usage string) GeneralParameter {
	return GeneralParameter{Parameter: Parameter{Name: name, Usage: usage}}
}

// Limits on a recipe. More is taken for a slip.
const (
	maxInterrupts = 100
	maxResources  = 100
	// maxPeriods bounds a deadline or a jitter, in periods. Times maxRecipeTime it is well within model.MaxTime.
	maxPeriods = 10 * One
)

// HasGeneral reports whether the settings have any of the [GeneralParameters].
func (s Settings) HasGeneral() bool {
	return slices.ContainsFunc(GeneralParameters, func(p GeneralParameter) bool { return s.has(p.Name) })
}

func (s Settings) has(key string) bool {
	_, given := s[key]
	return given
}

// completeGeneral adds the general parameters that are given, and the defaults that go with them.
func (s Settings) completeGeneral(given Settings) error {
	for _, p := range GeneralParameters {
		switch {
		case given.has(p.Name) && p.With != "" && !given.has(p.With):
			return fmt.Errorf("%s has no effect without %s; give that too", p.Name, p.With)
		case given.has(p.Name):
			s[p.Name] = given[p.Name]
		case p.With == "" || !given.has(p.With):
		case p.InTicks != "" && !s.has("unit"):
			s[p.Name] = p.InTicks
		default:
			s[p.Name] = p.Default
		}
	}
	return nil
}

func (r *reader) general() General {
	g := General{Cores: r.cores, Levels: r.levels(), Service: r.service()}
	if r.settings.has("long_share") {
		g.LongShare = r.ratio("long_share", 0, One)
		g.MaxDeadline = r.ratio("max_deadline", One+1, maxPeriods)
	}
	if r.settings.has("jitter_share") {
		g.JitterShare = r.ratio("jitter_share", 0, One)
		g.MaxJitter = r.ratio("max_jitter", 1, maxPeriods)
	}
	if r.settings.has("interrupts") {
		g.Interrupts = int(r.count("interrupts", 0, maxInterrupts))
		g.InterruptLoad = r.ratio("interrupt_load", 1, One)
		r.require(g.Interrupts == 0 || g.InterruptLoad.on(r.cores) <= One.on(g.Interrupts),
			"some interrupt would need more than one core; use more interrupts, or lower interrupt_load")
		g.InterruptJitter = r.ratio("interrupt_jitter", 0, maxPeriods)
	}
	if r.settings.has("resources") {
		g.Resources = int(r.count("resources", 0, maxResources))
		g.ResourceShare = r.ratio("resource_share", 0, One)
		g.MaxSection = r.time("max_section")
	}
	if r.settings.has("non_preemptive_share") {
		g.NonPreemptiveShare = r.ratio("non_preemptive_share", 0, One)
	}
	if r.settings.has("stretch_share") {
		g.StretchShare = r.ratio("stretch_share", 0, One)
		g.MaxStretch = r.time("max_stretch")
	}
	if r.settings.has("blocking_share") {
		g.BlockingShare = r.ratio("blocking_share", 0, One)
		g.MaxBlocking = r.time("max_blocking")
	}
	if r.settings.has("tasks") || r.settings.has("tasks_per_core") {
		all := r.tasks(0, task.MaxTasks) + g.Interrupts
		r.require(all <= task.MaxTasks, "a set holds at most 10000 tasks and interrupts; use fewer")
	}
	return g
}

func (r *reader) order() Order {
	name, given := r.settings["priorities"]
	order, known := orders[name]
	if given && !known {
		r.fail(fmt.Errorf("priorities is %.40q; use one of %s", name, listKeys(orders)))
	}
	return order
}
