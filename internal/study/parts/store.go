package parts

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/format/atomicfile"
)

// FormatVersion is that of an experiment's parts, and the first of its file.
const FormatVersion = 1

// Store keeps one experiment's parts, as parts/POINT/FIRST.json in its folder.
type Store struct {
	root       string
	settings   string // their digest
	algorithms int
}

// NewStore returns the store in a folder, for the experiment that has these
// settings and this many algorithms. It touches no file.
func NewStore(folder, settings string, algorithms int) Store {
	return Store{
		root:       filepath.Join(folder, "parts"),
		settings:   digest([]byte(settings)),
		algorithms: algorithms,
	}
}

// record is the first line of a part's file. The second is that line's checksum.
type record struct {
	FormatVersion int    `json:"format_version"`
	Settings      string `json:"settings"`
	Point         int    `json:"point"`
	First         int64  `json:"first"`
	Part
}

// digest returns the first 8 bytes of the SHA-256, in hexadecimal. It guards against accidents only.
func digest(data []byte) string { return fmt.Sprintf("%.8x", sha256.Sum256(data)) }

func checksumLine(data []byte) string { return `"` + digest(data) + "\"\n" }

func (s Store) path(piece Piece) string {
	return filepath.Join(s.root, strconv.Itoa(piece.Point), fmt.Sprintf("%d.json", piece.First))
}

// Save writes a piece's part, whole or not at all.
func (s Store) Save(piece Piece, part Part) error {
	line, err := json.Marshal(record{
		FormatVersion: FormatVersion,
		Settings:      s.settings,
		Point:         piece.Point,
		First:         piece.First,
		Part:          part,
	})
	if err != nil {
		return err
	}
	path := s.path(piece)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(path, fmt.Appendf(nil, "%s\n%s", line, checksumLine(line)))
}

// Done reports whether the piece's part is saved and undamaged. A part that
// belongs to another experiment is an error.
func (s Store) Done(piece Piece) (bool, error) {
	part, err := s.find(piece)
	return part != nil, err
}

// Load returns the part of a piece that should be done.
func (s Store) Load(piece Piece) (Part, error) {
	part, err := s.find(piece)
	if err != nil {
		return Part{}, err
	}
	if part == nil {
		return Part{}, fmt.Errorf("%s is missing or damaged; run the experiment again to finish it", s.path(piece))
	}
	return *part, nil
}

// find returns nil for a part that is missing or damaged.
func (s Store) find(piece Piece) (*Part, error) {
	data, err := os.ReadFile(s.path(piece))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}

	saved, intact := decode(data)
	switch {
	case !intact:
		return nil, nil
	case saved.FormatVersion != FormatVersion || saved.Settings != s.settings:
		return nil, fmt.Errorf("%s was made with other settings; choose another destination folder", s.path(piece))
	case !saved.answers(piece, s.algorithms):
		return nil, nil
	}
	return &saved.Part, nil
}

func decode(data []byte) (saved record, intact bool) {
	line, checksum, _ := bytes.Cut(data, []byte("\n"))
	if string(checksum) != checksumLine(line) {
		return record{}, false
	}
	err := json.Unmarshal(line, &saved)
	return saved, err == nil
}

// answers reports whether the record has each algorithm's verdict on each set of the piece.
func (r record) answers(piece Piece, algorithms int) bool {
	for _, algorithm := range r.Algorithms {
		if int64(len(algorithm.Verdicts)) != piece.Count {
			return false
		}
	}
	return r.Point == piece.Point && r.First == piece.First && len(r.Algorithms) == algorithms
}

// globEscaper makes a path match only itself.
var globEscaper = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]")

// RemoveLeftovers removes the temporary files of killed processes. One that
// stays does no harm, so it reports no error.
func (s Store) RemoveLeftovers() {
	leftovers, _ := filepath.Glob(filepath.Join(globEscaper.Replace(s.root), "*", atomicfile.Leftovers))
	for _, path := range leftovers {
		_ = os.Remove(path)
	}
}
