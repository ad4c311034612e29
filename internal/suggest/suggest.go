// Package suggest turns a misspelt name into advice for an error message.
package suggest

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

const (
	mostListed  = 20
	longestName = 128
)

// Hint returns the end of a message about an unknown name: the nearest known
// name, or else the known names if they are few, or else nothing.
func Hint(name string, known []string) string {
	if near, ok := Nearest(name, known); ok {
		return fmt.Sprintf("; did you mean %q?", near)
	}
	if len(known) == 0 || len(known) > mostListed {
		return ""
	}
	return "; choose from " + strings.Join(known, ", ")
}

// Nearest returns the known name that name is most likely a slip for.
func Nearest(name string, known []string) (string, bool) {
	if len(name) > longestName {
		return "", false
	}
	name = strings.ToLower(name)
	mostSlips := max(1, (utf8.RuneCountInString(name)+1)/3)
	best := ""
	least := mostSlips + 1
	for _, k := range known {
		d := levenshtein.ComputeDistance(name, strings.ToLower(k))
		if swapped(name, strings.ToLower(k)) {
			d = 1
		}
		if d < least {
			best, least = k, d
		}
	}
	return best, best != ""
}

// swapped reports whether a is b with two neighbouring letters exchanged.
func swapped(a, b string) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range len(a) - 1 {
		if a[i] != b[i] {
			return a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:]
		}
	}
	return false
}
