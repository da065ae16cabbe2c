package report

import (
	"slices"
	"strings"

	"mcsched"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/terminal"
	"mcsched/task"
)

// resourceUse is a resource's users, each with the length of its section.
type resourceUse struct {
	name  string
	users []string
}

// resourceUses lists the resources in the order in which they appear.
func resourceUses(set task.Set) []*resourceUse {
	var uses []*resourceUse
	byName := map[string]*resourceUse{}
	for i, t := range set.Tasks {
		if !t.BudgetLO.Positive() {
			continue
		}
		for section := range t.Sections.All() {
			use := byName[section.Resource]
			if use == nil {
				use = &resourceUse{name: section.Resource}
				byName[use.name] = use
				uses = append(uses, use)
			}
			use.users = append(use.users, set.TaskName(i)+" ("+plaintext.Time(section.Length)+")")
		}
	}
	return uses
}

// pageResources lists each resource's users, and its ceilings if the result has them.
func pageResources(set task.Set, result mcsched.Result) terminal.Table {
	proved := map[string]mcsched.Resource{}
	for _, resource := range result.Resources {
		proved[resource.Name] = resource
	}
	var titles []string
	ceilings := func(mcsched.Resource) []string { return nil }
	switch {
	case len(result.Resources) == 0:
	case result.Resources[0].CeilingPriority > 0:
		titles = []string{"ceiling priority"}
		ceilings = func(r mcsched.Resource) []string { return []string{positive(int64(r.CeilingPriority))} }
	case result.Modes != nil:
		for _, mode := range result.Modes {
			titles = append(titles, "ceiling in mode "+mode.Name)
		}
		ceilings = func(r mcsched.Resource) []string {
			cells := slices.Repeat([]string{none}, len(result.Modes))
			for mode, ceiling := range r.Ceilings {
				cells[mode] = optional(ceiling)
			}
			return cells
		}
	default:
		titles = []string{"ceiling in LO mode", "ceiling in HI mode"}
		ceilings = func(r mcsched.Resource) []string { return []string{optional(r.CeilingLO), optional(r.CeilingHI)} }
	}

	table := terminal.Table{Header: slices.Concat([]string{"resource"}, titles, []string{"users, and for how long"})}
	table.Labels = len(table.Header)
	for _, use := range resourceUses(set) {
		row := append([]string{use.name}, ceilings(proved[use.name])...)
		table.Add(append(row, strings.Join(use.users, ", "))...)
	}
	return table
}

// ceilingRules gives each resource's ceilings in a sentence.
func ceilingRules(result mcsched.Result) []string {
	var list []string
	for _, r := range result.Resources {
		var ceilings string
		switch {
		case r.CeilingPriority > 0:
			ceilings = "priority " + positive(int64(r.CeilingPriority))
		case r.Ceilings != nil:
			ceilings = ceilingsByMode(r.Ceilings, result.Modes)
		case r.CeilingHI.Given():
			ceilings = optional(r.CeilingLO) + " in LO mode, and " + optional(r.CeilingHI) + " in HI mode"
		case r.CeilingLO.Given():
			ceilings = optional(r.CeilingLO) + " in LO mode. It has none in HI mode"
		default:
			continue
		}
		list = append(list, "The ceiling of "+plaintext.Names([]string{r.Name})+" is "+ceilings+".")
	}
	return list
}

func ceilingsByMode(ceilings []mcsched.Quantity, modes []mcsched.Mode) string {
	parts := make([]string, len(ceilings))
	for mode, ceiling := range ceilings {
		parts[mode] = optional(ceiling) + " in mode " + modes[mode].Name
	}
	if len(ceilings) < len(modes) {
		return strings.Join(parts, ", ") + ". It has none in a higher mode"
	}
	return strings.Join(parts, ", ")
}
