package taskfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var byteOrderMark = []byte("\xEF\xBB\xBF")

// narrow turns UTF-16 and UTF-32 into UTF-8. It knows them by their mark, or by
// the zeros beside a first character in ASCII.
func narrow(r *bufio.Reader) (_ io.Reader, name string) {
	head, _ := r.Peek(4)
	var wide encoding.Encoding
	switch name = "UTF-16"; {
	case len(head) < 4:
	case head[2] == 0 && head[3] == 0 && (head[1] == 0 || head[1] == 0xFE):
		wide, name = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case head[0] == 0 && head[1] == 0:
		wide, name = utf32.UTF32(utf32.BigEndian, utf32.UseBOM), "UTF-32"
	case head[0] == 0xFF && head[1] == 0xFE, head[1] == 0:
		wide = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case head[0] == 0xFE && head[1] == 0xFF, head[0] == 0:
		wide = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	if wide == nil {
		return r, ""
	}
	return wide.NewDecoder().Reader(r), name
}

// toUTF8 reads what is not UTF-8 as Windows-1252, and names that encoding.
func toUTF8(data []byte) (text []byte, name string, err error) {
	for bytes.HasPrefix(data, byteOrderMark) {
		data = data[len(byteOrderMark):]
	}
	if data = bytes.TrimRight(data, "\x1A\x00"); bytes.IndexByte(data, 0) >= 0 {
		return nil, "", errors.New("this is neither text nor an xlsx workbook; save it as CSV or xlsx")
	}
	if utf8.Valid(data) {
		return data, "", nil
	}
	data, err = charmap.Windows1252.NewDecoder().Bytes(data)
	return data, "Windows-1252", err
}
