package main

import (
	"io"
	"os"
	"runtime"

	"golang.org/x/term"

	"nkpl/cmd/nkpl/internal/output"
)

// A screen is what is known of where a stream goes.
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

// canRewrite reports whether escape sequences work. Of the consoles on Windows,
// only those that announce themselves are known to take them.
func (s screen) canRewrite() bool {
	if runtime.GOOS == "windows" && os.Getenv("WT_SESSION")+os.Getenv("TERM_PROGRAM")+os.Getenv("TERM") == "" {
		return false
	}
	return s.isTerminal && os.Getenv("TERM") != "dumb"
}

func (s screen) hasColour() bool { return s.canRewrite() && os.Getenv("NO_COLOR") == "" }

// afterClearing writes to a stream that may share a terminal with a progress line.
type afterClearing struct {
	io.Writer
	progress *output.ProgressLine
}

func (w afterClearing) Write(data []byte) (int, error) {
	if w.progress != nil {
		w.progress.Clear()
	}
	return w.Writer.Write(data)
}
