//go:build cgo

// Go's build cache does not look at files included from another folder. The
// stamp is their hash, so that a change to them changes this file; a test
// fails with the new stamp when it is out of date.
//
// stamp: 19d059a6cc09512b

#include "../../editors/nvim/tree-sitter-nkpl/src/parser.c"
#include "../../editors/nvim/tree-sitter-nkpl/src/scanner.c"
