package parts

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"mcsched/internal/testsets/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m) }

func TestShardsCoverEverySetOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		layout := Layout{
			Points:    rapid.IntRange(1, 9).Draw(t, "points"),
			Sets:      rapid.Int64Range(1, 60).Draw(t, "sets"),
			PieceSize: rapid.Int64Range(1, 70).Draw(t, "size"),
		}
		shards := rapid.Int64Range(1, 40).Draw(t, "shards")

		type set struct {
			point  int
			number int64
		}
		seen := map[set]bool{}
		var pieces int64
		for index := int64(1); index <= shards; index++ {
			for piece := range layout.InShard(index, shards) {
				pieces++
				if !slices.Contains(slices.Collect(layout.AtPoint(piece.Point)), piece) {
					t.Fatalf("merging would not look for %+v", piece)
				}
				for k := range piece.Count {
					next := set{piece.Point, piece.First + k}
					if seen[next] || next.point >= layout.Points || next.number >= layout.Sets {
						t.Fatalf("%+v is done twice, or is not asked for", next)
					}
					seen[next] = true
				}
			}
		}
		if int64(len(seen)) != int64(layout.Points)*layout.Sets || pieces != layout.Pieces() {
			t.Fatalf("the shards do %d sets in %d pieces", len(seen), pieces)
		}
	})
}

func TestAShardGoesRoundThePoints(t *testing.T) {
	layout := Layout{Points: 2, Sets: 60, PieceSize: 25}
	got := slices.Collect(layout.InShard(1, 2))
	want := []Piece{{0, 0, 25}, {1, 25, 25}, {0, 50, 10}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
