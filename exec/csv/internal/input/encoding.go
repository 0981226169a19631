package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// This file finds encodings by their names and their marks.

// The encodings that Decode leaves as they are, for the reader to check or widen on every core.
const (
	UTF8        = "utf-8"
	Windows1252 = "windows-1252"
)

// An Encoding is a way to store text. The zero Encoding is UTF-8 or else Windows-1252.
type Encoding struct {
	Name    string
	decoder encoding.Encoding
}

// Decoded reports whether Decode converts the text, writing U+FFFD for what it cannot.
func (e Encoding) Decoded() bool { return e.decoder != nil }

// Lookup returns the encoding with a name that browsers, Python or Windows give it.
func Lookup(name string) (Encoding, error) {
	if name == "" {
		return Encoding{}, nil
	}
	label := strings.ToLower(name)
	short := strings.NewReplacer("-", "", "_", "").Replace(label)
	if e := notInBrowsers(short); e.decoder != nil {
		return e, nil
	}
	label = cmp.Or(browserName(short), label)
	e, err := htmlindex.Get(label)
	if err != nil {
		e, err = pythonEncoding(label)
	}
	if err != nil || e == encoding.Replacement {
		return Encoding{}, fmt.Errorf("unknown encoding %q: --encoding takes a name "+
			"such as utf-8, utf-16le, windows-1250 or shift_jis", name)
	}
	if name, err = htmlindex.Name(e); err != nil {
		name = label
	}
	if name == UTF8 || name == Windows1252 {
		e = nil
	}
	return Encoding{name, e}, nil
}

// notInBrowsers returns an encoding that browsers lack, by its name without hyphens or underscores.
func notInBrowsers(short string) Encoding {
	switch short {
	case "utf32", "u32", "utf32le":
		return Encoding{"utf-32le", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}
	case "utf32be":
		return Encoding{"utf-32be", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}
	case "cp437", "ibm437":
		return Encoding{"ibm437", charmap.CodePage437}
	case "cp850", "ibm850":
		return Encoding{"ibm850", charmap.CodePage850}
	case "cp852", "ibm852":
		return Encoding{"ibm852", charmap.CodePage852}
	case "cp1140", "ibm1140":
		return Encoding{"ibm1140", charmap.CodePage1140}
	case "hz", "hzgb", "hzgb2312":
		return Encoding{"hz-gb-2312", simplifiedchinese.HZGB2312}
	}
	return Encoding{}
}

// browserName returns what browsers call an encoding, given another name without hyphens or underscores.
func browserName(short string) string {
	return map[string]string{
		"utf8sig": UTF8, "utf8bom": UTF8, "u8": UTF8, "utf": UTF8,
		"utf16": "utf-16", "u16": "utf-16", "utf16le": "utf-16le", "utf16be": "utf-16be",
		"646": "ascii", "latin": "l1", "latin1": "l1", "latin2": "l2", "latin9": "l9",
		"cp932": "sjis", "shiftjis": "sjis", "eucjp": "euc-jp", "cp936": "gbk", "cp949": "euc-kr", "euckr": "euc-kr",
		"cp950": "big5", "big5hkscs": "big5", "cp874": "tis-620", "koi8r": "koi8",
		"macroman": "mac", "maccyrillic": "x-mac-cyrillic",
	}[short]
}

// pythonEncoding looks up a name such as iso8859_2 or cp858.
func pythonEncoding(name string) (encoding.Encoding, error) {
	name = strings.NewReplacer(
		"_", "-", "iso2022", "iso-2022", "iso8859", "iso-8859", "latin_", "latin", "latin-", "latin",
	).Replace(name)
	if e, err := htmlindex.Get(name); err == nil {
		return e, nil
	}
	for _, label := range [...]string{name, strings.Replace(name, "cp", "ibm", 1),
		strings.Replace(name, "cp", "ibm00", 1)} {
		if e, _ := ianaindex.IANA.Encoding(label); e != nil {
			return e, nil
		}
	}
	return nil, errors.ErrUnsupported
}

// EncodingOf returns the encoding of text that starts with head. A byte-order mark outranks the
// declared encoding, and stays in the text.
func EncodingOf(head []byte, declared Encoding) Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	// Without a mark, UTF-16 shows in the zeros beside its first two characters.
	unmarked := func(i int) bool {
		return declared.Name == "" && len(head) >= 4 && head[i]|head[i+2] == 0 && head[1-i] != 0 && head[3-i] != 0
	}
	switch {
	case starts("\ufeff"):
		return Encoding{Name: UTF8}
	case starts("\xff\xfe\x00\x00"):
		return Encoding{"utf-32le", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}
	case starts("\x00\x00\xfe\xff"):
		return Encoding{"utf-32be", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}
	case starts("\xff\xfe"), unmarked(1):
		return Encoding{"utf-16le", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)}
	case starts("\xfe\xff"), unmarked(0):
		return Encoding{"utf-16be", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}
	}
	return declared
}

// Widen appends Windows-1252 text as UTF-8. Its five unassigned bytes become the controls of the
// same number, as in browsers, so that no two texts become one.
func Widen(dst, text []byte) []byte {
	for _, b := range text {
		if b < utf8.RuneSelf {
			dst = append(dst, b)
		} else if r := charmap.Windows1252.DecodeByte(b); r != utf8.RuneError {
			dst = utf8.AppendRune(dst, r)
		} else {
			dst = utf8.AppendRune(dst, rune(b))
		}
	}
	return dst
}
