package csv

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unicode/utf8"
)

func TestTheChecksOfUnicodeEqualThePlainOnes(t *testing.T) {
	sound := []string{"a", "plain words ", "é", "ж", "語", "\ud7ff", "\ue000", "😀", "\U0010ffff"}
	flawed := []string{"\x80", "\xc0\x80", "\xc3", "\xe0\x9f\x80", "\xed\xa0\x80", "\xf0\x8f\x80\x80", "\xf4\x90\x80\x80", "\xff"}
	random := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		var text []byte
		for kinds, n := 1+random.IntN(len(sound)), random.IntN(60); n > 0; n-- {
			text = append(text, sound[random.IntN(kinds)]...)
		}
		switch at := random.IntN(len(text) + 1); random.IntN(3) {
		case 0:
			text = slices.Insert(text, at, []byte(flawed[random.IntN(len(flawed))])...)
		case 1:
			text = text[:at]
		}
		first := slices.IndexFunc(text, func(c byte) bool { return c >= utf8.RuneSelf })
		if isUTF8(text) != utf8.Valid(text) || firstNonASCII(text) != first {
			t.Fatalf("%q: got %v and %d, want %v and %d", text, isUTF8(text), firstNonASCII(text), utf8.Valid(text), first)
		}
	}
}
