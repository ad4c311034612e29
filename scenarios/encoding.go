package scenarios

import (
	"bytes"
	"unicode/utf8"

	"moccad/datagen/workload"
	"moccad/internal/hiveql"
	"moccad/internal/textfile"
)

// queryReader reads a file of queries under a key. Without a code page, it lets pass what is not UTF-8 in a comment.
func queryReader(key, codePage string) textReader {
	return func(path string, limitBytes int64) (string, error) {
		raw, err := textfile.ReadBytes(path, limitBytes)
		if err != nil {
			return "", err
		}
		text, err := textfile.Text(raw, path, codePage)
		if _, legacy := textfile.NeedsCodePage(err); !legacy {
			return text, err
		}
		if text, err = textfile.Text(bytes.ToValidUTF8(raw, []byte(string(utf8.RuneError))), path, ""); err != nil {
			return "", err
		}
		if line := hiveql.LineOfCodeWith(text, utf8.RuneError); line > 0 {
			return "", textfile.AskForCodePage(textfile.Place{File: path, Line: line}, key+".encoding")
		}
		return text, nil
	}
}

func logReader(key, codePage string) textReader {
	return func(path string, limitBytes int64) (string, error) {
		text, err := workload.ReadLogIn(path, limitBytes, codePage)
		if at, legacy := textfile.NeedsCodePage(err); legacy {
			return "", textfile.AskForCodePage(at, key+".encoding")
		}
		return text, err
	}
}
