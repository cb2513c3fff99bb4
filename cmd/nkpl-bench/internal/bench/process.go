package bench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

// launchVariable is the environment variable that tells a launcher what to run.
//
// Linux starts a child's peak memory at its parent's, and the benchmark grows
// as it prepares workloads. So each command is started by a launcher: a fresh
// copy of this program, which is only a few megabytes large.
const launchVariable = "NKPL_BENCH_LAUNCH"

// A launch is a command for a launcher to run, and the file for its output.
type launch struct {
	Command []string
	Output  string
	Timeout time.Duration
}

// An outcome is what a launcher reports.
type outcome struct {
	sample
	ExitCode int
	TimedOut bool
	// Failure is empty if the command succeeded.
	Failure string
}

// ServeLaunch does not return if this process was started as a launcher. A
// program that runs a [Benchmark] must call it first.
func ServeLaunch() {
	request, isLauncher := os.LookupEnv(launchVariable)
	if !isLauncher {
		return
	}
	var l launch
	err := errors.Join(os.Unsetenv(launchVariable), json.Unmarshal([]byte(request), &l))
	if err == nil {
		err = json.NewEncoder(os.Stdout).Encode(l.serve())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func (l launch) serve() outcome {
	output, err := os.Create(l.Output)
	if err != nil {
		return outcome{Failure: err.Error()}
	}
	defer output.Close()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	if l.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, l.Timeout)
		defer cancel()
	}
	cmd := exec.CommandContext(ctx, l.Command[0], l.Command[1:]...)
	cmd.Stdout, cmd.Stderr = output, output
	cancelDescendantsToo(cmd)

	start := time.Now()
	err = cmd.Run()
	result := outcome{sample: sample{Time: time.Since(start)}}
	if state := cmd.ProcessState; state != nil {
		result.Peak, result.ExitCode = peakMemory(state), state.ExitCode()
	}
	switch {
	case err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded):
		result.TimedOut, result.Failure = true, "still running after "+l.Timeout.String()
	case err != nil:
		result.Failure = err.Error()
	}
	return result
}

// start runs the launch in a launcher and waits for it.
func (l launch) start(ctx context.Context) (outcome, error) {
	self, err := os.Executable()
	if err != nil {
		return outcome{}, err
	}
	request, err := json.Marshal(l)
	if err != nil {
		return outcome{}, err
	}
	cmd := exec.CommandContext(ctx, self)
	cmd.Env = append(os.Environ(), launchVariable+"="+string(request))
	cmd.Stderr = os.Stderr
	// An interrupt lets the launcher end its command before it exits.
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = 5 * time.Second
	report, err := cmd.Output()
	if ctx.Err() != nil {
		return outcome{}, context.Cause(ctx)
	}
	if err != nil {
		return outcome{}, fmt.Errorf("launching %s: %w", l.Command[0], err)
	}
	var result outcome
	err = json.Unmarshal(report, &result)
	return result, err
}
