//go:build !linux

package pages

func adviseHuge([]byte) {}

func populate(_, _ uintptr) {}
