package testsets

import (
	"bytes"
	"os"
	"testing"

	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/model"
)

// Peer is a set and what another program said of it.
type Peer struct {
	Tasks    model.Set
	Verdicts map[string]bool
	Virtuals []Time
}

// Peers returns the sets of a file in shared/peers that have the given verdict.
func Peers(tb testing.TB, file, verdict string) []Peer {
	tb.Helper()
	data, err := os.ReadFile(Shared(tb, "peers/"+file))
	if err != nil {
		tb.Fatal(err)
	}

	var peers []Peer
	for line := range bytes.Lines(data) {
		var record peerRecord
		if err := json.Unmarshal(line, &record); err != nil {
			tb.Fatal(err)
		}
		if _, ok := record.Verdicts[verdict]; ok {
			peers = append(peers, record.peer())
		}
	}
	if len(peers) == 0 {
		tb.Fatalf("%s has no verdict %q", file, verdict)
	}
	return peers
}

// peerRecord is a line of such a file.
type peerRecord struct {
	Tasks []struct {
		Period, Deadline Time
		Criticality      string
		BudgetLO         Time `json:"wcet_lo"`
		BudgetHI         Time `json:"wcet_hi"`
	}
	Verdicts map[string]bool
	Virtuals []Time `json:"virtual_deadlines"`
}

func (r peerRecord) peer() Peer {
	peer := Peer{Verdicts: r.Verdicts, Virtuals: r.Virtuals}
	for _, t := range r.Tasks {
		task := model.LO(t.Period, t.Deadline, t.BudgetLO)
		if t.Criticality == "HI" {
			task = model.HI(t.Period, t.Deadline, t.BudgetLO, t.BudgetHI)
		}
		peer.Tasks = append(peer.Tasks, task)
	}
	return peer
}
