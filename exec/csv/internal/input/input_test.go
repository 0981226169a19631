package input

import (
	"fmt"
	"io"
	"log"
	"strings"
	"testing"
)

func ExampleDecode() {
	r, format, err := Decode(strings.NewReader("a\x00,\x00\xf8\x00"), Encoding{})
	if err != nil {
		log.Fatal(err)
	}
	text, _ := io.ReadAll(r)
	fmt.Println(format.Encoding.Name, string(text))
	// Output: utf-16le a,ø
}

func TestNamesOfEncodings(t *testing.T) {
	for name, want := range map[string]string{
		"UTF8": UTF8, "utf-8-sig": UTF8, "latin-1": Windows1252, "cp1252": Windows1252, "cp1251": "windows-1251", "utf_16": "utf-16le",
		"UTF-16-BE": "utf-16be", "cp932": "shift_jis", "cp949": "euc-kr", "cp850": "ibm850", "iso-2022-kr": "", "klingon": "",
		"U16": "utf-16le", "latin": Windows1252, "hz": "hz-gb-2312", "cp1140": "ibm1140", "latin_9": "iso-8859-15",
	} {
		if got, err := Lookup(name); got.Name != want || (err == nil) != (want != "") {
			t.Errorf("Lookup(%q) = %q, %v; want %q", name, got.Name, err, want)
		}
	}
}
