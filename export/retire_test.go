package export

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

func TestASecondExportLeavesNoOldTable(t *testing.T) {
	sets := []task.Set{onCores("a", "b"), onCores("A", "b", "c"), onCores("a")}
	for _, second := range sets {
		want := contentsOf(t, exported(t, second, mcsched.Options{}, Timer{}))
		for _, first := range sets {
			folder := exported(t, first, mcsched.Options{}, Timer{})
			table, _ := Prove(t.Context(), second, mcsched.Options{}, Timer{})
			listed, before := table.Files(folder), contentsOf(t, folder)
			if _, err := table.Write(t.Context(), folder); err != nil {
				t.Fatal(err)
			}
			after := contentsOf(t, folder)
			if !maps.Equal(after, want) {
				t.Errorf("%v after %v: %v", second.Processors(), first.Processors(), slices.Sorted(maps.Keys(after)))
			}
			maps.Copy(after, before)
			for name, content := range after {
				if content != "" && !slices.Contains(listed, name) {
					t.Errorf("%s is not listed", name)
				}
			}
		}
	}
}

func TestNoChangeOfProcessorsLosesAnEdit(t *testing.T) {
	const port = "cortex-m3/port.c"
	folder := exported(t, lightSet("alone"), mcsched.Options{}, Timer{})
	writeTo(t, folder, port, "mine")
	requireRefused(t, folder, onCores("a", "b"), "port.c has been edited")

	// Each remedy is followed.
	move := func(from, to string) {
		os.MkdirAll(filepath.Dir(filepath.Join(folder, to)), 0o777)
		if err := os.Rename(filepath.Join(folder, from), filepath.Join(folder, to)); err != nil {
			t.Fatal(err)
		}
	}
	requireKept := func(set task.Set, says string) {
		t.Helper()
		if notes, err := exportTo(t, folder, set); err != nil || !strings.Contains(notes, says) {
			t.Fatal(notes, err)
		}
	}
	move(port, "b/"+port)
	requireKept(onCores("a", "b"), "in b, kept "+port)
	requireRefused(t, folder, onCores("a", "c"), "port.c has been edited")
	requireRefused(t, folder, lightSet("alone"), "port.c has been edited")
	move("b", "c")
	requireKept(onCores("a", "c"), "in c, kept "+port)

	readme := textOf(t, folder, readmeName) + "mine"
	writeTo(t, folder, readmeName, readme)
	writeTo(t, folder, "a/main.c", "mine")
	requireKept(onCores("c", "d"), "kept README.md")
	if textOf(t, folder, "c/"+port)+textOf(t, folder, "a/main.c")+textOf(t, folder, readmeName) != "minemine"+readme {
		t.Error("an edit is lost")
	}
}

func TestNothingOutsideTheFolderIsRemoved(t *testing.T) {
	parent := t.TempDir()
	folder, other := filepath.Join(parent, "out"), filepath.Join(parent, "other")
	for _, each := range []string{folder, other} {
		if _, err := exportTo(t, each, lightSet("alone")); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Symlink(other, filepath.Join(folder, "link")); err != nil {
		t.Skip(err)
	}
	writeTo(t, folder, manifestName, textOf(t, folder, manifestName)+folderMark+"../other\n"+folderMark+"link\n")
	before := contentsOf(t, other)
	notes, err := exportTo(t, folder, onCores("a", "b"))
	if err != nil || !strings.Contains(notes, "left link") || !maps.Equal(before, contentsOf(t, other)) {
		t.Error(notes, err)
	}
}
