package main

import (
	"io"
	"os"
	"runtime"

	"golang.org/x/term"

	"nkpl/cmd/nkpl/internal/output"
)

// A screen describes the terminal that a stream goes to, if there is one.
type screen struct {
	isTerminal bool
	width      int // in columns, for a terminal
}

func screenOf(stream io.Writer) screen {
	file, ok := stream.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return screen{}
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil || width <= 0 {
		width = 80
	}
	return screen{true, width}
}

// acceptsEscapes reports whether escape sequences work. On Windows they are
// known to work only in a console that names itself in the environment.
func (s screen) acceptsEscapes() bool {
	if runtime.GOOS == "windows" && os.Getenv("WT_SESSION")+os.Getenv("TERM_PROGRAM")+os.Getenv("TERM") == "" {
		return false
	}
	return s.isTerminal && os.Getenv("TERM") != "dumb"
}

func (s screen) hasColour() bool { return s.acceptsEscapes() && os.Getenv("NO_COLOR") == "" }

// A clearingWriter erases the progress line before each write, because its stream
// may share a terminal with that line.
type clearingWriter struct {
	io.Writer
	progress *output.ProgressLine
}

func (w clearingWriter) Write(data []byte) (int, error) {
	if w.progress != nil {
		w.progress.Clear()
	}
	return w.Writer.Write(data)
}
