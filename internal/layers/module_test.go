package layers

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// otherModule sets a program up as docs/library.md says, and returns a way to run commands in its folder.
func otherModule(t *testing.T, program string) (folder string, run func(...string) string) {
	if testing.Short() {
		t.Skip("builds a program")
	}
	folder = t.TempDir()
	run = func(command ...string) string {
		t.Helper()
		cmd := exec.Command(command[0], command[1:]...)
		cmd.Dir = folder
		cmd.Env = append(os.Environ(), "GOFLAGS=-mod=mod", "GOWORK=off")
		output, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %v\n%s", command, err, output)
		}
		return string(output)
	}
	ours, err := filepath.Abs(checkout)
	if err != nil {
		t.Fatal(err)
	}
	write(t, folder, "main.go", program)
	write(t, folder, "go.sum", read(t, ours, "go.sum"))
	write(t, folder, "tasks.csv", read(t, ours, "examples/drone.csv"))
	run("go", "mod", "init", "example.com/review")
	run("go", "mod", "edit", "-require=mcsched@v0.0.0", "-replace=mcsched="+ours)
	return folder, run
}

func read(t *testing.T, folder, name string) string {
	data, err := os.ReadFile(filepath.Join(folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, folder, name, content string) {
	if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestTheDocumentedProgramGetsAMarginACertificateAndAPage(t *testing.T) {
	programAndOutput := regexp.MustCompile("(?s)```go\n(.*?)```.*?```text\n(.*?)```")
	blocks := programAndOutput.FindStringSubmatch(read(t, checkout, "docs/library.md"))
	if blocks == nil {
		t.Fatal("docs/library.md has no program with its output")
	}
	folder, run := otherModule(t, blocks[1])
	if got := run("go", "run", "."); got != blocks[2] {
		t.Errorf("it printed\n%s", got)
	}
	if !strings.Contains(read(t, folder, "review.html"), "<h1>schedulable") {
		t.Error("the page has no verdict")
	}
}

const onlyAnalyses = `package main

import (
	"context"
	"fmt"
	"os"

	"mcsched"
)

func main() {
	set, _ := mcsched.Read(os.Stdin, mcsched.ReadOptions{})
	fmt.Println(mcsched.Analyze(context.Background(), set, mcsched.Options{}))
}
`

func TestAProgramThatOnlyAnalysesLinksLittle(t *testing.T) {
	_, run := otherModule(t, onlyAnalyses)
	linked := run("go", "list", "-deps", ".")
	if !strings.Contains(linked, "mcsched/internal/analysis/window\n") {
		t.Fatalf("the analysis is not among\n%s", linked)
	}
	for _, unwanted := range []string{"spf13/cobra", "gonum.org", "fpdf", "html/template", "x/term", "os/exec"} {
		if strings.Contains(linked, unwanted) {
			t.Errorf("it links %s", unwanted)
		}
	}
}
