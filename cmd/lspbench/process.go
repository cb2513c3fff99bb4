package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"time"

	"nkpl/internal/fakeeditor"
)

// A session is a fake editor on a server process. It writes no file.
type session struct {
	*fakeeditor.Editor
	process *exec.Cmd
}

type fatal struct{}

func (fatal) Helper()                           {}
func (fatal) Fatalf(format string, args ...any) { log.Fatalf(format, args...) }

func (b *bench) start() *session {
	process := exec.Command(b.binary, "lsp")
	process.Stderr = os.Stderr
	to, from := must(process.StdinPipe()), must(process.StdoutPipe())
	if err := process.Start(); err != nil {
		log.Fatal(err)
	}
	return &session{fakeeditor.Connect(fatal{}, from, to, fakeeditor.Options{Dir: b.corpus, NoLog: true}), process}
}

func (s *session) stop() {
	s.Call("shutdown", nil, nil)
	s.Conn.Notify("exit", nil)
	if err := s.process.Wait(); err != nil {
		log.Fatal(err)
	}
}

var residentSize = regexp.MustCompile(`VmRSS:\s*(\d+) kB`)

func (s *session) residentMB() float64 {
	status := must(os.ReadFile(fmt.Sprintf("/proc/%d/status", s.process.Process.Pid)))
	return must(strconv.ParseFloat(string(residentSize.FindSubmatch(status)[1]), 64)) / 1024
}

// isWorking reports whether any thread of the server runs or waits for a core.
func (s *session) isWorking() bool {
	for _, path := range must(filepath.Glob(fmt.Sprintf("/proc/%d/task/*/stat", s.process.Process.Pid))) {
		if stat, err := os.ReadFile(path); err == nil && bytes.Contains(stat, []byte(") R ")) {
			return true
		}
	}
	return false
}

// awaitIdle waits until the server has stopped working, and returns when it stopped.
func (s *session) awaitIdle() time.Time {
	const quietPeriod = 5 * time.Millisecond
	start, since := time.Now(), time.Time{}
	for since.IsZero() || time.Since(since) < quietPeriod {
		if s.isWorking() {
			since = time.Time{}
		} else if since.IsZero() {
			since = time.Now()
		}
		if time.Since(start) > fakeeditor.Timeout {
			log.Fatal("the server never stopped working")
		}
		time.Sleep(200 * time.Microsecond)
	}
	return since
}
