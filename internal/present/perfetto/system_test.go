package perfetto

import (
	"bytes"
	"strings"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

// Perfetto drops a slice that overlaps another of its thread.
func TestASystemsSlicesHaveNamedThreadsAndDoNotOverlap(t *testing.T) {
	random := testsets.Random(43)
	names := Names{
		Sources:   strings.Fields("a b c d e f"),
		Resources: []string{"", `"bus"`, "log", "spi"},
		Modes:     []string{"mode QM", `mode "A"`, "mode B", "mode C"},
	}
	inTicks := func(quanta model.Time) task.Time { return task.Ticks(int64(quanta)) }
	seen := map[string]bool{}
	for seed := range uint64(400) {
		system := testsets.SmallSystem(random, model.GeneralModel, 4, 12)
		if seed%2 == 0 {
			system = testsets.SmallModeSystem(random, model.BeyondThePaper, 4, 12)
		}
		var out bytes.Buffer
		whole := Start(&out)
		writer := whole.Add(system, names, inTicks)
		config := sim.RandomSystem(system, sim.Chances{Delay: 0.3, Overrun: 0.5}, seed, 100)
		config.Observe = writer.Observe
		sim.Run(testsets.Meter(), config)
		whole.End()

		freeFrom := map[int]float64{} // by thread
		for _, r := range parse(t, out.Bytes()) {
			free, named := freeFrom[r.Thread]
			if r.Kind != "M" && !named || r.Kind == "X" && r.Start < free {
				t.Fatalf("%v: %+v is out of place", system, r)
			}
			if r.Kind != "i" {
				freeFrom[r.Thread] = r.Start + r.Duration
			}
			seen[r.Name] = true
		}
	}
	for _, name := range []string{
		"arrival", "not yet released", `holds "bus"`, `blocked on "bus"`, "holds the processor", "lingers",
		"degraded", "cut off", "refused", `mode "A"`, "mode B", `virtual deadline up to mode "A"`,
	} {
		if !seen[name] {
			t.Errorf("no record is named %q", name)
		}
	}
}
