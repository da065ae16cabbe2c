package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// These variables of sbatch(1) stand for options that suit only one of the jobs.
const (
	arrayVariable = "SBATCH_ARRAY_INX"
	waitVariable  = "SBATCH_WAIT"
)

// pipeDelay ends the wait for output that a child of a site's wrapper holds open.
const pipeDelay = time.Second

// receipt matches the line that gives a job's ID and perhaps its cluster: as --parsable
// has it, or in words if a site's wrapper drops that. A banner may surround it.
var receipt = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$`)

// job is one that sbatch has queued.
type job struct{ id, cluster string }

// onCluster returns the options that send a command to the job's cluster. Its ID means nothing elsewhere.
func (j job) onCluster() []string {
	if j.cluster == "" {
		return nil
	}
	return []string{"--clusters=" + j.cluster}
}

// sbatch queues a job that runs one line of shell, without the named variables in its
// environment. A job that it waited for comes back even with an error.
func (w Work) sbatch(ctx context.Context, line string, required []string, without ...string) (job, error) {
	folder, err := filepath.Abs(w.Folder)
	if err != nil {
		return job{}, err
	}
	// A later option wins, so the user's can change the job's name and nothing else of ours.
	arguments := slices.Concat(
		[]string{"--job-name=mcsched"},
		w.Options.common,
		required,
		[]string{"--parsable", "--chdir=" + folder},
	)

	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, "sbatch", arguments...)
	command.Env = environmentWithout(without)
	command.Stdin = strings.NewReader("#!/bin/sh\n" + line + "\n")
	command.Stdout = &stdout
	command.Stderr = &stderr
	command.WaitDelay = pipeDelay
	if err = command.Run(); errors.Is(err, exec.ErrWaitDelay) {
		err = nil // sbatch itself succeeded.
	}

	var queued job
	if receipts := receipt.FindAllStringSubmatch(stdout.String(), -1); receipts != nil {
		last := receipts[len(receipts)-1]
		queued = job{id: last[1], cluster: last[2]}
	}
	said := strings.Join(strings.Fields(stderr.String()+" "+stdout.String()), " ")
	switch {
	case err != nil:
		return queued, fmt.Errorf("sbatch failed: %s; check SubmitOptions.Sbatch", cmp.Or(said, err.Error()))
	case queued.id == "":
		return job{}, fmt.Errorf("sbatch gave no job ID, but said %q; "+
			"the job may be queued, so look with squeue before you submit again", said)
	}
	return queued, nil
}

func environmentWithout(names []string) []string {
	return slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains(names, name)
	})
}
