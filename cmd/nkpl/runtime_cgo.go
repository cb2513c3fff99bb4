//go:build linux && cgo

package main

// glibc reserves 64 MB of addresses for each thread that allocates, which under
// ulimit -v leaves the heap too few. Only tree-sitter allocates in C, so one
// arena is enough.

/*
#include <malloc.h>

#ifdef M_ARENA_MAX
__attribute__((constructor)) static void use_one_arena(void) { mallopt(M_ARENA_MAX, 1); }
#endif
*/
import "C"
