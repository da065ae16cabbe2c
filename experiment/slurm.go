package experiment

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"mcsched/internal/format/atomicfile"
)

// MaxShards is the largest array that Slurm takes by default.
const MaxShards = 1000

// The jobs run in the folder, so no path or other text of the user's is in a script.
const mergeScript = "#!/bin/sh\nexec slurm/mcsched experiment " + SettingsFile + " --out ."

var jobID = regexp.MustCompile(`(?m)^\d+`)

// Submit queues the shards as a Slurm job array, and a job that then does what
// is left and merges. The folder gets a copy of the program, since every node sees it.
func (f *Folder) Submit(ctx context.Context, shards int64, options []string) (array, merge string, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return "", "", errors.New("--slurm needs sbatch on the PATH; run this on a login node, or use --shard with your own scheduler")
	}
	path, err := filepath.Abs(f.Path)
	if err = errors.Join(err, install(filepath.Join(path, "slurm"))); err != nil {
		return "", "", err
	}
	submit := func(script string, own ...string) (string, error) {
		arguments := append(append([]string{"--job-name=mcsched"}, options...), append(own, "--parsable", "--chdir="+path)...)
		command := exec.CommandContext(ctx, "sbatch", arguments...)
		var out, problems bytes.Buffer
		command.Stdin, command.Stdout, command.Stderr = strings.NewReader(script+"\n"), &out, &problems
		if err := command.Run(); err != nil || !jobID.Match(out.Bytes()) {
			return "", fmt.Errorf("sbatch failed: %s; check the options after --, and the logs in %s",
				strings.TrimSpace(problems.String()+" "+out.String()), filepath.Join(f.Path, "slurm"))
		}
		return jobID.FindString(out.String()), nil
	}
	array, err = submit(fmt.Sprintf(`%s --shard "$SLURM_ARRAY_TASK_ID/%d"`, mergeScript, shards),
		fmt.Sprintf("--array=1-%d", shards), "--output=slurm/shard-%A-%a.log")
	if err == nil {
		merge, err = submit(mergeScript, "--dependency=afterany:"+array, "--output=slurm/merge-%j.log")
	}
	return array, merge, err
}

func install(folder string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(self)
	if err = errors.Join(err, os.MkdirAll(folder, 0o777)); err != nil {
		return err
	}
	path := filepath.Join(folder, "mcsched")
	return errors.Join(atomicfile.Write(path, program), os.Chmod(path, 0o755))
}
