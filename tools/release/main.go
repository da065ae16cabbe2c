// Command release builds the archives for Linux, macOS and Windows. Each holds
// the program, its manual pages and completions, the docs and the examples.
package main

import (
	"archive/tar"
	"archive/zip"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra/doc"

	"mcsched/internal/cli"
	"mcsched/internal/format/atomicfile"
)

func main() {
	log.SetFlags(0)
	version := flag.String("version", "", "the version, such as 1.0.0")
	out := flag.String("out", "dist", "the folder for the archives")
	targets := flag.String("targets", "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64", "what to build for")
	flag.Parse()
	if !regexp.MustCompile(`^[\w.+-]+$`).MatchString(*version) {
		log.Fatal("give --version, such as 1.0.0")
	}
	if err := release(".", *out, *version, strings.Split(*targets, ",")); err != nil {
		log.Fatal(err)
	}
}

func release(checkout, out, version string, targets []string) error {
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, target := range targets {
		name, err := build(checkout, out, version, target)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		data, err := os.ReadFile(filepath.Join(out, name))
		if err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), name)
		log.Print("wrote ", filepath.Join(out, name))
	}
	return atomicfile.Write(filepath.Join(out, "SHA256SUMS"), sums)
}

// build returns the name of one target's archive.
func build(checkout, out, version, target string) (string, error) {
	system, architecture, _ := strings.Cut(target, "/")
	stage, err := os.MkdirTemp("", "mcsched-release")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(stage)
	name, program, extension, pack := fmt.Sprintf("mcsched-%s-%s-%s", version, system, architecture), "mcsched", ".tar.gz", packTar
	if system == "windows" {
		program, extension, pack = "mcsched.exe", ".zip", packZip
	}
	folder := filepath.Join(stage, name)
	compile := exec.Command("go", "build", "-trimpath", "-ldflags", "-s -w -X mcsched/internal/cli.version="+version, "-o", filepath.Join(folder, program), "./cmd/mcsched")
	compile.Dir, compile.Env, compile.Stderr = checkout, append(os.Environ(), "GOOS="+system, "GOARCH="+architecture, "CGO_ENABLED=0"), os.Stderr
	if err := cmp.Or(compile.Run(), addExtras(checkout, folder, version)); err != nil {
		return "", err
	}
	return name + extension, atomicfile.Stream(filepath.Join(out, name+extension), func(w io.Writer) error { return pack(w, os.DirFS(stage)) })
}

func addExtras(checkout, folder, version string) error {
	in := func(path ...string) string { return filepath.Join(append([]string{folder}, path...)...) }
	readme, err := os.ReadFile(filepath.Join(checkout, "README.md"))
	for _, copied := range []string{"docs", "examples", "schemas"} {
		err = cmp.Or(err, os.CopyFS(in(copied), os.DirFS(filepath.Join(checkout, copied))))
	}
	root := cli.Command()
	root.DisableAutoGenTag = true
	return cmp.Or(err, os.WriteFile(in("README.md"), readme, 0o666), os.Mkdir(in("man"), 0o777), os.Mkdir(in("completions"), 0o777),
		doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "mcsched " + version}, in("man")),
		root.GenBashCompletionFileV2(in("completions", "mcsched.bash"), true), root.GenZshCompletionFile(in("completions", "_mcsched")),
		root.GenFishCompletionFile(in("completions", "mcsched.fish"), true), root.GenPowerShellCompletionFileWithDesc(in("completions", "mcsched.ps1")))
}

func packTar(w io.Writer, files fs.FS) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	return cmp.Or(archive.AddFS(files), archive.Close(), compressed.Close())
}

func packZip(w io.Writer, files fs.FS) error {
	archive := zip.NewWriter(w)
	return cmp.Or(archive.AddFS(files), archive.Close())
}
