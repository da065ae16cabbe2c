package testsets

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/model"
)

// Missing skips a test that needs something absent, except in CI, where it fails.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("CI") != "" {
		tb.Fatalf("CI needs %s", what)
	}
	tb.Skipf("needs %s", what)
}

// Shared returns the path of reference data in the folder "shared" beside the checkout.
// That folder is not distributed, so without it the test skips, in CI too.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	_, here, _, _ := runtime.Caller(0)
	folder := filepath.Join(filepath.Dir(here), "..", "..", "..", "shared")
	if _, err := os.Stat(folder); err != nil {
		tb.Skip("needs the reference data in ../shared")
	}
	path := filepath.Join(folder, name)
	if _, err := os.Stat(path); err != nil {
		Missing(tb, "../shared/"+name)
	}
	return path
}

// Peer is a set and what another program said of it.
type Peer struct {
	Tasks    model.Set
	Verdicts map[string]bool
	Virtuals []Time
}

// Peers returns the sets of a file in shared/peers that have the given verdict.
func Peers(tb testing.TB, file, verdict string) (peers []Peer) {
	tb.Helper()
	data, err := os.ReadFile(Shared(tb, "peers/"+file))
	if err != nil {
		tb.Fatal(err)
	}
	for line := range bytes.Lines(data) {
		var record struct {
			Tasks []struct {
				Period, Deadline Time
				Criticality      string
				LO               Time `json:"wcet_lo"`
				HI               Time `json:"wcet_hi"`
			}
			Verdicts map[string]bool
			Virtuals []Time `json:"virtual_deadlines"`
		}
		if err := json.Unmarshal(line, &record); err != nil {
			tb.Fatal(err)
		}
		peer := Peer{Verdicts: record.Verdicts, Virtuals: record.Virtuals}
		for _, t := range record.Tasks {
			task := model.LO(t.Period, t.Deadline, t.LO)
			if t.Criticality == "HI" {
				task = model.HI(t.Period, t.Deadline, t.LO, t.HI)
			}
			peer.Tasks = append(peer.Tasks, task)
		}
		if _, ok := peer.Verdicts[verdict]; ok {
			peers = append(peers, peer)
		}
	}
	if len(peers) == 0 {
		tb.Fatalf("%s has no verdict %q", file, verdict)
	}
	return peers
}
