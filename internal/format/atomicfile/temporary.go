package atomicfile

import (
	"os"
	"sync"
)

// temporaries has the files that are being filled.
var temporaries = struct {
	sync.Mutex
	open map[*os.File]bool
}{open: map[*os.File]bool{}}

func createTemporary(path string) (*os.File, error) {
	temporaries.Lock()
	defer temporaries.Unlock()
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, newFileMode)
	if err == nil {
		temporaries.open[file] = true
	}
	return file, err
}

// dropTemporary cleans up after a failure. After success the file is closed and has another name.
func dropTemporary(file *os.File) {
	temporaries.Lock()
	defer temporaries.Unlock()
	discard(file)
	delete(temporaries.open, file)
}

func discard(file *os.File) {
	file.Close()
	os.Remove(file.Name())
}

// Abandon removes every temporary file, for a program that is about to exit. Every write then waits for ever.
func Abandon() {
	temporaries.Lock()
	for file := range temporaries.open {
		discard(file)
	}
}
