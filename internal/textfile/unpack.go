package textfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"regexp"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

const (
	bufferBytes = 1 << 16
	// maxWindow is the most memory that a zstd file may ask for.
	maxWindow = 256 << 20
)

var bzip2Magic = regexp.MustCompile(`^BZh[1-9](1AY&SY|\x17rE8P)`)

// Unpacked is the content of a file that may be compressed.
type Unpacked struct {
	*bufio.Reader
	release func()
}

// Close frees the decompressor. It leaves the file open.
func (u Unpacked) Close() {
	if u.release != nil {
		u.release()
	}
}

// Unpack knows gzip, zstd and bzip2 by their first bytes, and refuses an archive. The name is for errors.
func Unpack(src io.Reader, name string) (Unpacked, error) {
	at := Place{File: name}
	u := Unpacked{Reader: bufio.NewReaderSize(src, bufferBytes)}
	head, _ := u.Peek(10) // a shorter file has a shorter head
	var content io.Reader
	var err error
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b\x08")):
		content, err = gzip.NewReader(u.Reader)
	case bzip2Magic.Match(head):
		content = bzip2.NewReader(u.Reader)
	case isZstd(head):
		var decoder *zstd.Decoder
		if decoder, err = zstd.NewReader(u.Reader, zstd.WithDecoderMaxWindow(maxWindow)); err == nil {
			content, u.release = decoder, decoder.Close
		}
	}
	if err != nil {
		return u, damaged(at, err)
	}
	if content != nil {
		u.Reader = bufio.NewReaderSize(blaming{content, at}, bufferBytes)
	}
	if kind := archiveKind(u.Reader); kind != "" {
		u.Close()
		return u, at.Errorf("this is %s; unpack it first, or save it as plain text", kind)
	}
	return u, nil
}

// isZstd also knows the skippable frame with which pzstd starts a file.
func isZstd(head []byte) bool {
	return bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")) || bytes.HasPrefix(head, []byte("\x50\x2a\x4d\x18\x04\x00\x00\x00"))
}

func archiveKind(content *bufio.Reader) string {
	const tarMarkAt = 257
	head, _ := content.Peek(tarMarkAt + 8) // a fault shows again when it is read
	for mark, kind := range map[string]string{
		"PK\x03\x04": "a zip archive or a spreadsheet", "\xd0\xcf\x11\xe0\xa1\xb1": "an old spreadsheet",
		"\xfd7zXZ\x00": "packed with xz", "7z\xbc\xaf\x27\x1c": "a 7-Zip archive", "\x04\x22\x4d\x18": "packed with LZ4",
	} {
		if bytes.HasPrefix(head, []byte(mark)) {
			return kind
		}
	}
	if mark := string(head[min(tarMarkAt, len(head)):]); mark == "ustar\x0000" || mark == "ustar  \x00" {
		return "a tar archive"
	}
	return ""
}

func damaged(at Place, cause error) error {
	return at.Errorf("the compressed file is damaged or cut short: %v", cause)
}

// blaming gives a decompressor's errors the file's name.
type blaming struct {
	content io.Reader
	at      Place
}

func (b blaming) Read(p []byte) (int, error) {
	n, err := b.content.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged(b.at, err)
	}
	return n, err
}
