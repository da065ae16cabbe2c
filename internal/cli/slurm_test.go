package cli

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"mcsched/internal/testsets"
)

func freePort(t *testing.T) int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

// startSlurm runs a private cluster of one node, on the loopback address, until the test ends.
func startSlurm(t *testing.T) {
	for _, program := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		if _, err := exec.LookPath(program); err != nil || os.Geteuid() != 0 {
			testsets.Missing(t, "Slurm and munge, run as root")
		}
	}
	if testing.Short() {
		t.Skip("takes some seconds")
	}
	folder := folderOpenToAll(t)
	socket := startMunge(t, folder)

	settings := filepath.Join(folder, "slurm.conf")
	if err := os.WriteFile(settings, []byte(slurmSettings(t, folder, socket)), 0o644); err != nil {
		t.Fatal(err)
	}
	t.Setenv("SLURM_CONF", settings)
	startDaemon(t, "slurmctld", "-D")
	startDaemon(t, "slurmd", "-D")
	waitFor(t, "an idle node", func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format=%t").Output()
		return strings.TrimSpace(string(state)) == "idle"
	})
}

// folderOpenToAll is for munge, which needs that of every parent of its socket. t.TempDir's are not.
func folderOpenToAll(t *testing.T) string {
	folder, err := os.MkdirTemp("", "slurm")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(folder) })
	if err := os.Chmod(folder, 0o755); err != nil {
		t.Fatal(err)
	}
	return folder
}

// startMunge starts the service that Slurm authenticates with, and returns its socket.
func startMunge(t *testing.T, folder string) string {
	key := filepath.Join(folder, "key")
	socket := filepath.Join(folder, "munge.sock")
	if err := exec.Command("mungekey", "-c", "-k", key).Run(); err != nil {
		t.Fatal(err)
	}
	startDaemon(t, "munged", "--foreground", "--key-file="+key, "--socket="+socket,
		"--pid-file="+filepath.Join(folder, "munge.pid"), "--seed-file="+filepath.Join(folder, "seed"))
	waitFor(t, "munge", func() bool {
		_, err := os.Stat(socket)
		return err == nil
	})
	return socket
}

func slurmSettings(t *testing.T, folder, mungeSocket string) string {
	fullName, _ := os.Hostname()
	host, _, _ := strings.Cut(fullName, ".")
	lines := []string{
		"ClusterName=test",
		"SlurmUser=root",
		"SlurmctldHost=" + host + "(127.0.0.1)",
		"CommunicationParameters=NoInAddrAny,NoCtldInAddrAny",
		fmt.Sprint("SlurmctldPort=", freePort(t)),
		fmt.Sprint("SlurmdPort=", freePort(t)),
		"AuthInfo=socket=" + mungeSocket,
		"StateSaveLocation=" + filepath.Join(folder, "state"),
		"SlurmdSpoolDir=" + filepath.Join(folder, "spool"),
		"SlurmctldPidFile=" + filepath.Join(folder, "controller.pid"),
		"SlurmdPidFile=" + filepath.Join(folder, "node.pid"),
		"ProctrackType=proctrack/linuxproc",
		"SelectType=select/cons_tres",
		"SelectTypeParameters=CR_CPU",
		"ReturnToService=2",
		"SchedulerParameters=batch_sched_delay=0,sched_interval=1",
		"NodeName=" + host + " NodeAddr=127.0.0.1 CPUs=1",
		"PartitionName=p Nodes=ALL Default=YES State=UP",
	}
	return strings.Join(lines, "\n") + "\n"
}

// startDaemon runs a program until the test ends.
func startDaemon(t *testing.T, program string, arguments ...string) {
	daemon := exec.Command(program, arguments...)
	if err := daemon.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		daemon.Process.Signal(syscall.SIGTERM)
		daemon.Wait()
	})
}

func TestAQuietThrottledSubmissionMergesOnce(t *testing.T) {
	startSlurm(t)
	t.Setenv("SBATCH_ARRAY_INX", "0-4")
	out := t.TempDir()
	arguments := smallExperiment(out, "--slurm", "--shards", "2", "--", "-QW", "--array=1-2%1")
	if output, err := exec.Command("mcsched", arguments...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}

	shards, _ := filepath.Glob(filepath.Join(out, "slurm", "shard-*.log"))
	merges, _ := filepath.Glob(filepath.Join(out, "slurm", "merge-*.log"))
	if len(shards) != 2 || len(merges) != 1 || readFile(t, out, "results.csv") == "" {
		t.Errorf("the logs are %v and %v", shards, merges)
	}
	jobs, err := exec.Command("scontrol", "show", "jobs").Output()
	if !strings.Contains(string(jobs), "ArrayTaskThrottle=1") {
		t.Errorf("the array was not throttled: %v\n%s", err, jobs)
	}
}
