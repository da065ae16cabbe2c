package experiment

import (
	"fmt"

	"mcsched/internal/study/acceptance"
	"mcsched/internal/study/generate"
	"mcsched/task"
)

// Recipe gives a generator's parameters by name, as an experiment's file does:
//
//	Recipe{"generator": "uunifast", "tasks": "10", "min_period": "1ms"}
//
// The generator is "paper" (the default), "ekberg-yi", "uunifast" or "automotive". A
// parameter that is left out has its default. "mcsched generate --help" lists them
// all, with "-" where a name here has "_". With "cores", loads are for each core, every
// task fits one core, and none is given a processor.
type Recipe map[string]string

// Generator draws the sets of one recipe. [NewGenerator] makes one. It is safe for concurrent use.
type Generator struct {
	recipe generate.Recipe
}

// NewGenerator checks the recipe, and returns its generator.
func NewGenerator(recipe Recipe) (*Generator, error) {
	checked, err := generate.Settings(recipe).Recipe()
	if err != nil {
		return nil, err
	}
	return &Generator{recipe: checked}, nil
}

// Set returns set number k. It depends only on the recipe, the seed and k, on any
// machine and in any release. An error means that millions of draws did not meet the recipe.
func (g *Generator) Set(seed, k uint64) (task.Set, error) {
	set, err := acceptance.Draw(g.recipe, seed, k)
	if err != nil {
		return task.Set{}, fmt.Errorf("set %d: %w", k, err)
	}
	set.Name = fmt.Sprint("set ", k)
	return set, nil
}
