package pages

import (
	"syscall"
	"testing"
	"testing/fstest"
)

func TestContainerCap(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       int64
	}{
		{"memory.max", "2147483648\n", 2 << 30},
		{"memory.max", "max\n", NoCap},
		{"memory/memory.limit_in_bytes", "1048576\n", 1 << 20},
		{"cpu.max", "100000\n", NoCap},
	} {
		if got := containerCap(fstest.MapFS{c.name: {Data: []byte(c.text)}}); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestCapFollowsUlimit(t *testing.T) {
	var old syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_DATA, &old); err != nil {
		t.Fatal(err)
	}
	want := min(readCap()-1, 1<<46)
	if err := syscall.Setrlimit(syscall.RLIMIT_DATA, &syscall.Rlimit{Cur: uint64(want), Max: old.Max}); err != nil {
		t.Fatal(err)
	}
	got := readCap()
	if err := syscall.Setrlimit(syscall.RLIMIT_DATA, &old); err != nil || got != want {
		t.Errorf("got %d, %v; want %d", got, err, want)
	}
}
