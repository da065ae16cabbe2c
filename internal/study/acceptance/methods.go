package acceptance

import (
	"errors"
	"fmt"
	"strings"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/study/generate"
)

// checkPrefix turns the name of a test of priorities into one for an experiment, since an algorithm has the same.
const checkPrefix = "check-"

// Find returns the named algorithm, or for "check-NAME" the test that judges a set's own priorities.
func Find(name string) (*engine.Method, error) {
	test, isTest := strings.CutPrefix(name, checkPrefix)
	if !isTest {
		return engine.Algorithms.Find(name)
	}
	var names []string
	for _, method := range engine.Tests.Where(func(m *engine.Method) bool { return m.JudgesPriorities }) {
		if method.Name == test {
			return method, nil
		}
		names = append(names, nameOf(method))
	}
	return nil, fmt.Errorf("algorithm %.40q is unknown; a set's own priorities are judged by %s",
		name, strings.Join(names, ", "))
}

func nameOf(method *engine.Method) string {
	if method.JudgesPriorities {
		return checkPrefix + method.Name
	}
	return method.Name
}

// Admit refuses a recipe that may give a set a feature which some method does not cover. That includes
// deadlines beyond the period: cutting them would be counted against the method, with nowhere to say so.
func (j Judges) Admit(recipe generate.Recipe) error {
	for _, method := range j.Methods {
		if beyond := recipe.General.Features() &^ method.Covers; beyond != 0 {
			return fmt.Errorf("the algorithm %s does not cover %s; leave out one or the other",
				nameOf(method), noun(beyond))
		}
		if method.JudgesPriorities && recipe.Order == nil {
			return errors.New(nameOf(method) + ` needs sets with priorities; add "priorities: deadline-monotonic"`)
		}
	}
	return nil
}

// noun names the first of some features.
func noun(features model.Features) string {
	if features == model.LongDeadlines {
		return "deadlines beyond the period"
	}
	return engine.Noun(features)
}
