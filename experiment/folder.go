package experiment

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"mcsched/internal/format/atomicfile"
	"mcsched/internal/study/parts"
)

const (
	// settingsFile is written first, and says whose folder it is.
	settingsFile = "experiment.yaml"
	// resultsFile is written last, and says that the experiment is finished.
	resultsFile = "results.csv"
)

// workspace is a plan, and the folder that keeps its work.
type workspace struct {
	*plan
	folder string
	store  parts.Store
}

// open validates the experiment and claims the folder for it.
func (e Experiment) open(folder string) (*workspace, error) {
	p, err := e.plan()
	if err != nil {
		return nil, err
	}
	settings := e.text()
	w := &workspace{plan: p, folder: folder, store: parts.NewStore(folder, settings, len(e.Algorithms))}
	if err := w.claim(settings); err != nil {
		return nil, err
	}
	return w, nil
}

func (w *workspace) path(name string) string { return filepath.Join(w.folder, name) }

// claim writes the settings into a new folder, and refuses one that was made with others.
func (w *workspace) claim(settings string) error {
	if err := os.MkdirAll(w.folder, 0o777); err != nil {
		return fmt.Errorf("%w; choose another destination folder", err)
	}
	// The results are looked for first: another process may write both files meanwhile.
	_, err := os.Stat(w.path(resultsFile))
	hasResults := err == nil

	stored, err := os.ReadFile(w.path(settingsFile))
	switch {
	case err == nil:
		return w.requireSame(settings, rewritten(stored))
	case !errors.Is(err, fs.ErrNotExist):
		return err
	case hasResults:
		return fmt.Errorf("%s holds results but no %s, so its settings are unknown; "+
			"choose another destination folder", w.folder, settingsFile)
	}
	return atomicfile.Write(w.path(settingsFile), []byte(settings))
}

// rewritten returns a file of settings without its comments and its choices of
// spelling, or as it is if it is faulty.
func rewritten(file []byte) string {
	e, err := parse(file)
	if err != nil || e.checkForm() != nil {
		return string(file)
	}
	return e.text()
}

// requireSame names the first line of the settings that the stored ones do not have.
func (w *workspace) requireSame(settings, stored string) error {
	storedLines := strings.Split(stored, "\n")
	for k, line := range strings.Split(settings, "\n") {
		if k < len(storedLines) && storedLines[k] == line {
			continue
		}
		storedLine := storedLines[min(k, len(storedLines)-1)]
		return fmt.Errorf("%s was made with other settings (%q where this run has %q); "+
			"choose another destination folder, or run %s to go on with those",
			w.folder, strings.TrimSpace(storedLine), strings.TrimSpace(line), w.path(settingsFile))
	}
	return nil
}
