//go:build !linux

package pages

func readCap() int64 { return NoCap }
