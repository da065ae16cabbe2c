package parts

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

var (
	somePiece = Piece{Point: 1, First: 25, Count: 3}
	somePart  = Part{
		Tasks:      7,
		HITasks:    4,
		Weight:     1500,
		Algorithms: []Algorithm{{Verdicts: "yn?", Weight: 500, Nanoseconds: 9}},
	}
)

// savedStore returns a store that holds somePart, and that part's file.
func savedStore(t *testing.T, folder string) (Store, []byte) {
	t.Helper()
	store := NewStore(folder, "abc", 1)
	if err := store.Save(somePiece, somePart); err != nil {
		t.Fatal(err)
	}
	file, err := os.ReadFile(filepath.Join(folder, "parts", "1", "25.json"))
	if err != nil {
		t.Fatal(err)
	}
	return store, file
}

func writeFile(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestAPartKeepsItsFormatAndComesBack(t *testing.T) {
	store, file := savedStore(t, t.TempDir())
	const want = `{"format_version":1,"settings":"ba7816bf8f01cfea","point":1,"first":25,` +
		`"tasks":7,"hi_tasks":4,"weight":1500,"algorithms":[{"verdicts":"yn?","weight":500,"nanoseconds":9}]}`
	if line, _, _ := strings.Cut(string(file), "\n"); line != want {
		t.Errorf("got  %s\nwant %s", line, want)
	}
	if part, err := store.Load(somePiece); err != nil || !reflect.DeepEqual(part, somePart) {
		t.Errorf("got %+v, %v", part, err)
	}
}

func TestADamagedPartIsNotDone(t *testing.T) {
	store, file := savedStore(t, t.TempDir())
	for at := range file {
		flipped := slices.Clone(file)
		flipped[at] ^= 1
		for _, damaged := range [][]byte{file[:at], flipped} {
			writeFile(t, store.path(somePiece), damaged)
			if done, err := store.Done(somePiece); done || err != nil {
				t.Fatalf("%q: got %v, %v", damaged, done, err)
			}
		}
	}
	if _, err := store.Load(somePiece); err == nil || !strings.Contains(err.Error(), "missing or damaged") {
		t.Errorf("got %v", err)
	}
}

func TestAPartDoesNotStandInForAnother(t *testing.T) {
	folder := t.TempDir()
	store, file := savedStore(t, folder)
	for _, other := range []Piece{{0, 25, 3}, {1, 0, 3}, {1, 25, 4}} {
		writeFile(t, store.path(other), file)
		if done, err := store.Done(other); done || err != nil {
			t.Errorf("%+v: got %v, %v", other, done, err)
		}
	}
	if done, err := NewStore(folder, "abc", 2).Done(somePiece); done || err != nil {
		t.Errorf("with an algorithm too few: got %v, %v", done, err)
	}
	_, err := NewStore(folder, "abd", 1).Done(somePiece)
	if err == nil || !strings.Contains(err.Error(), "other settings") {
		t.Errorf("with other settings: got %v", err)
	}
}

func TestOnlyLeftoversAreRemoved(t *testing.T) {
	store, _ := savedStore(t, filepath.Join(t.TempDir(), "run[1]"))
	leftover := filepath.Join(store.root, "1", ".mcsched-killed.tmp")
	writeFile(t, leftover, nil)

	store.RemoveLeftovers()

	if _, err := os.Stat(leftover); err == nil {
		t.Error("the leftover stays")
	}
	if _, err := store.Load(somePiece); err != nil {
		t.Error(err)
	}
}
