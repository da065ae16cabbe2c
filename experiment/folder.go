package experiment

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/engine"
	"mcsched/internal/format/atomicfile"
)

// SettingsFile is the name under which a folder keeps its settings.
const SettingsFile = "experiment.yaml"

// Sets in a part. They are part of the folder's format.
const (
	quickPart = 500
	slowPart  = 25
)

// Folder is where an experiment keeps its work.
type Folder struct {
	*Plan
	Path   string
	digest string
}

// Open claims a folder for the plan, unless it was made with other settings.
func Open(plan *Plan, path string) (*Folder, error) {
	f := &Folder{Plan: plan, Path: path, digest: fmt.Sprintf("%.8x", sha256.Sum256([]byte(plan.Text)))}
	settings := filepath.Join(path, SettingsFile)
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, fmt.Errorf("%w; choose another --out", err)
	}
	_, results := os.Stat(filepath.Join(path, resultsFile))
	stored, err := os.ReadFile(settings)
	switch {
	case errors.Is(err, fs.ErrNotExist) && results == nil:
		return nil, fmt.Errorf("%s holds results but no %s, so its settings are unknown; choose another --out", path, SettingsFile)
	case errors.Is(err, fs.ErrNotExist):
		return f, atomicfile.Write(settings, []byte(plan.Text))
	case err != nil:
		return nil, err
	}
	if spec, err := Parse(stored); err == nil && spec.check() == nil {
		stored = []byte(spec.text())
	}
	theirs := strings.Split(string(stored), "\n")
	for k, line := range strings.Split(plan.Text, "\n") {
		if k >= len(theirs) || theirs[k] != line {
			return nil, fmt.Errorf("%s was made with other settings (%q where this run has %q); choose another --out, or run %s to go on with those",
				path, strings.TrimSpace(theirs[min(k, len(theirs)-1)]), strings.TrimSpace(line), settings)
		}
	}
	return f, nil
}

// piece is some sets of one point.
type piece struct {
	point        int
	first, count int64
}

func (f *Folder) partSize() int64 {
	if slices.ContainsFunc(f.Methods, func(m *engine.Method) bool { return m.Pace == engine.Exhaustive }) || f.Points[0].Recipe.Unit != 0 {
		return slowPart
	}
	return quickPart
}

// Parts returns how many parts the work has.
func (f *Folder) Parts() int64 {
	return (f.Sets + f.partSize() - 1) / f.partSize() * int64(len(f.Points))
}

func (f *Folder) piecesOf(point int) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		for first := int64(0); first < f.Sets && yield(piece{point, first, min(f.partSize(), f.Sets-first)}); first += f.partSize() {
		}
	}
}

// Shard is part Index, from 1, of Count.
type Shard struct{ Index, Count int64 }

// pieces goes round the points, so that every shard and every moment of a run has some of each.
func (f *Folder) pieces(shard Shard) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		points := int64(len(f.Points))
		for k := shard.Index - 1; k < f.Parts(); k += shard.Count {
			round := k / points
			first := round * f.partSize()
			if !yield(piece{int((k + round) % points), first, min(f.partSize(), f.Sets-first)}) {
				return
			}
		}
	}
}

// What an algorithm made of a set.
const (
	accepted  = 'y'
	rejected  = 'n'
	undecided = '?'
)

// part is the saved result of a piece.
type part struct {
	FormatVersion int    `json:"format_version"`
	Settings      string `json:"settings"`
	Point         int    `json:"point"`
	First         int64  `json:"first"`
	Tasks         int64  `json:"tasks"`
	HITasks       int64  `json:"hi_tasks"`
	// Weight is the sum of the sets' LO utilisations, in millionths.
	Weight     int64           `json:"weight"`
	Algorithms []algorithmPart `json:"algorithms"`
}

type algorithmPart struct {
	// Verdicts has a letter for each set.
	Verdicts    string `json:"verdicts"`
	Weight      int64  `json:"weight"`
	Nanoseconds int64  `json:"nanoseconds"`
}

func (f *Folder) partPath(p piece) string {
	return filepath.Join(f.Path, "parts", strconv.Itoa(p.point), fmt.Sprintf("%d.json", p.first))
}

// save writes a part, and on a second line its checksum.
func (f *Folder) save(p piece, result *part) error {
	result.FormatVersion, result.Settings, result.Point, result.First = FormatVersion, f.digest, p.point, p.first
	data, err := json.Marshal(result)
	if err = errors.Join(err, os.MkdirAll(filepath.Dir(f.partPath(p)), 0o777)); err != nil {
		return err
	}
	return atomicfile.Write(f.partPath(p), fmt.Appendf(data, "\n\"%.8x\"\n", sha256.Sum256(data)))
}

// load returns nil for a part that is missing or damaged.
func (f *Folder) load(p piece) (*part, error) {
	data, err := os.ReadFile(f.partPath(p))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var result part
	data, checksum, _ := bytes.Cut(data, []byte("\n"))
	if string(checksum) != fmt.Sprintf("\"%.8x\"\n", sha256.Sum256(data)) || json.Unmarshal(data, &result) != nil {
		return nil, nil
	}
	if result.FormatVersion != FormatVersion || result.Settings != f.digest {
		return nil, fmt.Errorf("%s was made with other settings; choose another --out", f.partPath(p))
	}
	if result.Point != p.point || result.First != p.first || len(result.Algorithms) != len(f.Methods) ||
		slices.ContainsFunc(result.Algorithms, func(a algorithmPart) bool { return int64(len(a.Verdicts)) != p.count }) {
		return nil, nil
	}
	return &result, nil
}

// mustLoad is load for a finished experiment.
func (f *Folder) mustLoad(p piece) (*part, error) {
	result, err := f.load(p)
	if err == nil && result == nil {
		err = fmt.Errorf("%s is missing or damaged; run the experiment again to finish it", f.partPath(p))
	}
	return result, err
}
