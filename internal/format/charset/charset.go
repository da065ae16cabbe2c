// Package charset makes UTF-8 of text as editors and spreadsheets save it.
package charset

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

// ByteOrderMark is U+FEFF in UTF-8.
const ByteOrderMark = "\xEF\xBB\xBF"

// utf32Bytes is the length of a character in UTF-32, and enough to tell the encodings apart.
const utf32Bytes = 4

// ErrNotText is returned for bytes that are text in no known encoding.
var ErrNotText = errors.New("this is not text; save it as UTF-8")

// endPadding may follow a text: DOS's end-of-file character, and zeros.
const endPadding = "\x1A\x00"

// ToUTF8 reads UTF-8, UTF-16, UTF-32 or Windows-1252, and drops any byte order mark.
func ToUTF8(data []byte) ([]byte, error) {
	decoded, name := DecodeWide(bufio.NewReader(bytes.NewReader(data)))
	if name != "" {
		var err error
		if data, err = io.ReadAll(decoded); err != nil {
			return nil, err
		}
	}
	text, _, err := DecodeNarrow(data)
	return text, err
}

// DecodeWide turns UTF-16 and UTF-32 into UTF-8, and names the encoding. It passes
// all else through. It runs on the stream, since lines cannot be found before it.
func DecodeWide(r *bufio.Reader) (decoded io.Reader, name string) {
	head, _ := r.Peek(utf32Bytes) // A failure shows again in the next read.
	if len(head) < utf32Bytes {
		return r, ""
	}
	wide, name := wideEncoding(head)
	if wide == nil {
		return r, ""
	}
	return wide.NewDecoder().Reader(r), name
}

// wideEncoding knows UTF-16 and UTF-32 from the first four bytes: by the byte order
// mark, or by the zeros beside a first character in ASCII. It returns nil for all else.
func wideEncoding(head []byte) (wide encoding.Encoding, name string) {
	switch {
	case head[2] == 0 && head[3] == 0 && (head[1] == 0 || head[1] == 0xFE):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case head[0] == 0 && head[1] == 0:
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM), "UTF-32"
	case head[0] == 0xFF && head[1] == 0xFE, head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case head[0] == 0xFE && head[1] == 0xFF, head[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
}

// DecodeNarrow reads what is not UTF-8 as Windows-1252, and names that encoding.
func DecodeNarrow(data []byte) (text []byte, name string, err error) {
	for bytes.HasPrefix(data, []byte(ByteOrderMark)) {
		data = data[len(ByteOrderMark):]
	}
	data = bytes.TrimRight(data, endPadding)

	if bytes.IndexByte(data, 0) >= 0 {
		return nil, "", ErrNotText
	}
	if utf8.Valid(data) {
		return data, "", nil
	}
	text, err = charmap.Windows1252.NewDecoder().Bytes(data)
	return text, "Windows-1252", err
}
