package main

import (
	"archive/tar"
	"archive/zip"
	"compress/gzip"
	"io"
	"io/fs"
)

// format is how an operating system's users expect a program to come.
type format struct {
	program   string // the name of the program's file
	extension string // of the archive
	pack      func(io.Writer, fs.FS) error
}

func formatFor(system string) format {
	if system == "windows" {
		return format{program: "mcsched.exe", extension: ".zip", pack: packZip}
	}
	return format{program: "mcsched", extension: ".tar.gz", pack: packTar}
}

func packTar(w io.Writer, files fs.FS) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	if err := archive.AddFS(files); err != nil {
		return err
	}
	if err := archive.Close(); err != nil {
		return err
	}
	return compressed.Close()
}

func packZip(w io.Writer, files fs.FS) error {
	archive := zip.NewWriter(w)
	if err := archive.AddFS(files); err != nil {
		return err
	}
	return archive.Close()
}
