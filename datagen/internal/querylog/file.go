package querylog

import (
	"bytes"
	"strings"

	"moccad/internal/textfile"
)

// Read returns a file, compressed or not, as UTF-8 text with "\n" line ends. The limit holds before and after unpacking.
func Read(path string, limitBytes int64, codePage string) (string, error) {
	raw, err := textfile.ReadBytes(path, limitBytes)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	text.Grow(len(raw))
	if err := textfile.Decode(&text, bytes.NewReader(raw), path, codePage); err != nil {
		return "", err
	}
	// Among other line ends, a lone return is part of a statement.
	if !strings.Contains(text.String(), "\n") {
		return strings.ReplaceAll(text.String(), "\r", "\n"), nil
	}
	return strings.ReplaceAll(text.String(), "\r\n", "\n"), nil
}
