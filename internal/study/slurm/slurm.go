// Package slurm submits an experiment to a Slurm cluster.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"mcsched/internal/format/atomicfile"
)

// subfolder, in the experiment's folder, holds the program and the logs.
const subfolder = "slurm"

// jobID matches what sbatch --parsable prints.
var jobID = regexp.MustCompile(`(?m)^\d+`)

// Work is an experiment to submit.
type Work struct {
	// Folder is the experiment's, which every node sees.
	Folder string
	// Settings is the name of its file there. It needs no quoting in a shell.
	Settings string
	// Program is the path of an mcsched executable.
	Program string
	Shards  int64
	// Options go to each call of sbatch.
	Options []string
}

// Submit copies the program into the folder. It then queues the shards as a job array,
// and a job that does what they leave and merges. It returns the IDs of those it queued.
func Submit(ctx context.Context, w Work) (array, merge string, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return "", "", errors.New("Experiment.Submit needs sbatch on the PATH; " +
			"run this on a login node, or use RunOptions.Shard with your own scheduler")
	}
	if err := w.install(); err != nil {
		return "", "", err
	}

	// The jobs run in the folder, so no path or other text of the user's is in a script.
	runAll := fmt.Sprintf("exec %s/mcsched experiment %s --out .", subfolder, w.Settings)
	runShard := fmt.Sprintf(`%s --shard "$SLURM_ARRAY_TASK_ID/%d"`, runAll, w.Shards)

	array, err = w.sbatch(ctx, runShard,
		fmt.Sprintf("--array=1-%d", w.Shards), "--output="+subfolder+"/shard-%A-%a.log")
	if err != nil {
		return "", "", err
	}
	merge, err = w.sbatch(ctx, runAll,
		"--dependency=afterany:"+array, "--output="+subfolder+"/merge-%j.log")
	return array, merge, err
}

func (w Work) install() error {
	program, err := os.ReadFile(w.Program)
	if err != nil {
		return err
	}
	path, err := filepath.Abs(filepath.Join(w.Folder, subfolder, "mcsched"))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return errors.Join(atomicfile.Write(path, program), os.Chmod(path, 0o755))
}

// sbatch queues a job that runs one line of shell, and returns its ID.
func (w Work) sbatch(ctx context.Context, line string, required ...string) (string, error) {
	folder, err := filepath.Abs(w.Folder)
	if err != nil {
		return "", err
	}
	// A later option wins, so the user's can change the job's name and nothing else of ours.
	arguments := slices.Concat(
		[]string{"--job-name=mcsched"},
		w.Options,
		required,
		[]string{"--parsable", "--chdir=" + folder},
	)

	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, "sbatch", arguments...)
	command.Stdin = strings.NewReader("#!/bin/sh\n" + line + "\n")
	command.Stdout = &stdout
	command.Stderr = &stderr
	err = command.Run()

	id := jobID.FindString(stdout.String())
	if err != nil || id == "" {
		said := strings.TrimSpace(stderr.String() + " " + stdout.String())
		return "", fmt.Errorf("sbatch failed: %s; check SubmitOptions.Sbatch, and the logs in %s",
			said, filepath.Join(w.Folder, subfolder))
	}
	return id, nil
}
