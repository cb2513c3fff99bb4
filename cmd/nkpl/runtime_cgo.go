//go:build linux && cgo

package main

// glibc reserves an arena of 64 MB of address space for each thread that allocates.
// Under ulimit -v, that leaves too little for Go's heap. Only tree-sitter allocates
// in C, so one arena is enough.

/*
#include <malloc.h>

#ifdef M_ARENA_MAX
__attribute__((constructor)) static void use_one_arena(void) { mallopt(M_ARENA_MAX, 1); }
#endif
*/
import "C"
