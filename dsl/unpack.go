package dsl

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
)

// maxUnpackedSize is the most that a gzip stream may hold. A policy's file has the lower MaxFileSize.
const maxUnpackedSize = 64 << 30

var (
	gzipSignature = []byte{0x1f, 0x8b}
	zipSignature  = []byte("PK\x03\x04")
)

// unreadForms are known by their first octets, so that a refusal can say what to do.
var unreadForms = []struct{ signature, advice string }{
	{"\xd0\xcf\x11\xe0", "an .xls workbook, or one with a password; save it as .xlsx without a password, or as CSV"},
	{"BZh91AY&SY", "packed with bzip2; unpack it, or pack it with gzip"},
	{"\xfd7zXZ\x00", "packed with xz; unpack it, or pack it with gzip"},
	{"\x28\xb5\x2f\xfd", "packed with zstd; unpack it, or pack it with gzip"},
	{"7z\xbc\xaf", "a 7z archive; unpack it"},
	{"%PDF-", "a PDF document; export its rows as CSV"},
	{string(gzipSignature), "packed with gzip twice; unpack it once"},
}

var errNotText = errors.New("the file is not text; save it as plain text or CSV")

// unpackedText returns a file's text, whether it is plain, packed with gzip, or a workbook. It goes by the
// content, since standard input has no name, and a policy's stored source is text under the file's own name.
func unpackedText(r io.Reader) (io.Reader, error) {
	head, r, err := peek(r)
	if err == nil && bytes.HasPrefix(head, gzipSignature) {
		head, r, err = peek(&gunzipper{packed: r})
	}
	if err != nil {
		return nil, err
	}
	for _, form := range unreadForms {
		if bytes.HasPrefix(head, []byte(form.signature)) {
			return nil, errors.New("the file is " + form.advice)
		}
	}
	if bytes.HasPrefix(head, zipSignature) {
		text, err := workbookText(r)
		return newTextReader(nil, bytes.NewReader(text)), err
	}
	return newTextReader(head, r), nil
}

// peek returns the first octets of r, and a reader of the whole. Unlike bufio it never drops an error, which a
// request's body reports only once.
func peek(r io.Reader) (head []byte, whole io.Reader, err error) {
	const size = 16
	head, err = io.ReadAll(io.LimitReader(r, size))
	if len(head) < size {
		return head, bytes.NewReader(head), err
	}
	return head, io.MultiReader(bytes.NewReader(head), r), err
}

// gunzipper unpacks a stream up to its limit. Only at the end can it tell that the stream was whole.
type gunzipper struct {
	packed   io.Reader
	unpacked *gzip.Reader
	size     int64
}

func (g *gunzipper) Read(b []byte) (n int, err error) {
	if g.unpacked == nil {
		g.unpacked, err = gzip.NewReader(g.packed)
	}
	if err == nil {
		n, err = g.unpacked.Read(b)
	}
	g.size += int64(n)
	switch {
	case g.size > maxUnpackedSize:
		return n, fmt.Errorf("the file unpacks to more than %d GiB; split it", maxUnpackedSize>>30)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return n, errors.New("the gzip file is cut short; fetch it again")
	case err != nil && !errors.Is(err, io.EOF):
		return n, fmt.Errorf("the gzip file is damaged: %w", err)
	}
	return n, err
}
