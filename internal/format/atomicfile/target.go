package atomicfile

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// maxLinks is how many links Linux follows before it takes them for a loop.
const maxLinks = 40

// SameTarget reports whether two paths lead to one regular file, which need not exist yet.
func SameTarget(a, b string) bool {
	fileA, errA := os.Stat(a)
	fileB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return fileA.Mode().IsRegular() && os.SameFile(fileA, fileB)
	}
	folderA, nameA := filepath.Split(followLinks(a))
	folderB, nameB := filepath.Split(followLinks(b))
	return sameName(nameA, nameB) && sameFolder(folderA, folderB)
}

// sameName ignores case on the systems whose usual file systems do.
func sameName(a, b string) bool {
	ignoresCase := runtime.GOOS == "windows" || runtime.GOOS == "darwin"
	return a == b || ignoresCase && strings.EqualFold(a, b)
}

// sameFolder takes folders as filepath.Split leaves them.
func sameFolder(a, b string) bool {
	folderA, errA := os.Stat(a + ".")
	folderB, errB := os.Stat(b + ".")
	if errA != nil || errB != nil {
		return a == b
	}
	return os.SameFile(folderA, folderB)
}

// followLinks returns the path at which a chain of links ends, whether or not a file is
// there. It cleans no path: ".." after a linked folder is not the folder before it.
func followLinks(path string) string {
	for range maxLinks {
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			folder, _ := filepath.Split(path)
			next = folder + next
		}
		path = next
	}
	return path
}
