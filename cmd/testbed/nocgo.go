//go:build !cgo

package main

import (
	"fmt"
	"os"
)

// Go turns cgo off by itself where it finds no C compiler, and DuckDB's driver then fails with errors that do not say so.
func main() {
	fmt.Fprintln(os.Stderr, `testbed: this program was built without a C compiler, and its embedded engine, DuckDB, needs one.
  Install one ("apt install build-essential" on Debian, "xcode-select --install" on macOS),
  see that CGO_ENABLED is not 0, and build again. A release archive needs no compiler.`)
	os.Exit(2)
}
