// Command release builds the archives for Linux, macOS and Windows. Each holds
// the program, its manual pages and completions, the docs and the examples.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"mcsched/internal/format/atomicfile"
)

const defaultTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64"

// The permissions of new folders and files, before the user's umask narrows them.
const (
	folderMode = 0o777
	fileMode   = 0o666
)

// validVersion matches what is safe in a file's name and in the linker's flags.
var validVersion = regexp.MustCompile(`^[\w.+-]+$`)

func main() {
	log.SetFlags(0)
	version := flag.String("version", "", "the version, such as 1.0.0")
	out := flag.String("out", "dist", "the folder for the archives")
	targets := flag.String("targets", defaultTargets, "what to build for")
	flag.Parse()

	if !validVersion.MatchString(*version) {
		log.Fatal("give --version, such as 1.0.0")
	}
	if err := release(".", *out, *version, strings.Split(*targets, ",")); err != nil {
		log.Fatal(err)
	}
}

// release writes an archive for each target into out, and a list of their checksums.
func release(checkout, out, version string, targets []string) error {
	if err := os.MkdirAll(out, folderMode); err != nil {
		return err
	}

	var sums []byte
	for _, target := range targets {
		name, err := build(checkout, out, version, target)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		path := filepath.Join(out, name)
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), name)
		log.Print("wrote ", path)
	}
	return atomicfile.Write(filepath.Join(out, "SHA256SUMS"), sums)
}

// build writes the archive for a target such as linux/amd64, and returns its name.
func build(checkout, out, version, target string) (string, error) {
	system, architecture, _ := strings.Cut(target, "/")
	name := fmt.Sprintf("mcsched-%s-%s-%s", version, system, architecture)
	format := formatFor(system)

	// The archive holds what the stage does: one folder, named like the archive.
	stage, err := os.MkdirTemp("", "mcsched-release")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(stage)
	folder := filepath.Join(stage, name)

	program := filepath.Join(folder, format.program)
	if err := compile(checkout, program, version, system, architecture); err != nil {
		return "", err
	}
	if err := addExtras(checkout, folder, version); err != nil {
		return "", err
	}

	archive := name + format.extension
	err = atomicfile.Stream(filepath.Join(out, archive), func(w io.Writer) error {
		return format.pack(w, os.DirFS(stage))
	})
	return archive, err
}
