package value

import (
	"math"
	"strconv"
	"strings"
)

// This file holds the functions of internet addresses. It does not use net/netip, which refuses
// the leading zeros that MySQL takes, and allocates an error for each text that is no address.

var networkFunctions = []definition{
	{
		Name:  "INET_ATON",
		Usage: "INET_ATON(s)", Help: "an IPv4 address as a number; `127.1` is `127.0.0.1`",
		Params: []Param{TextParam}, Result: Bigint,
		Values: addressNumber,
	},
	{
		Name:  "INET_NTOA",
		Usage: "INET_NTOA(n)", Help: "the address with that number",
		Params: []Param{IntegerParam}, Result: Text,
		Append: appendNumberedAddress,
	},
	{
		Name:  "INET6_ATON",
		Usage: "INET6_ATON(s)", Help: "the 4 or 16 bytes of an address, which compare in the order of addresses",
		Params: []Param{TextParam}, Result: Text,
		Append: appendAddressBytes,
	},
	{
		Name:  "INET6_NTOA",
		Usage: "INET6_NTOA(bytes)", Help: "the address with those bytes",
		Params: []Param{TextParam}, Result: Text,
		Append: appendAddress,
	},
	textTest("IS_IPV4", "s", "whether it is four numbers up to 255", func(s string) bool {
		_, ok := parseIPv4(s)
		return ok
	}),
	textTest("IS_IPV6", "s", "whether it is an IPv6 address, with no zone", func(s string) bool {
		_, ok := parseIPv6(s)
		return ok
	}),
	textTest("IS_IPV4_COMPAT", "bytes", "whether they are those of `::a.b.c.d`", func(s string) bool {
		return len(s) == 16 && s[:12] == zeros[:12] && s[12:] > "\x00\x00\x00\x01"
	}),
	textTest("IS_IPV4_MAPPED", "bytes", "whether they are those of `::ffff:a.b.c.d`", func(s string) bool {
		return len(s) == 16 && s[:12] == mappedPrefix
	}),
	textTest("IS_UUID", "s",
		"whether it is 32 hexadecimal digits, perhaps with hyphens, and then perhaps in braces", isUUID),
}

const (
	zeros        = "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"
	mappedPrefix = "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\xff\xff"
)

func textTest(name, parameter, help string, test func(string) bool) definition {
	return definition{
		Name: name, Usage: name + "(" + parameter + ")", Help: help,
		Params: []Param{TextParam}, Result: Boolean,
		Values: func(a []Value) Value { return OfBool(test(a[0].Text())) },
	}
}

// addressNumber takes a missing or an empty part for 0.
func addressNumber(a []Value) Value {
	s := a[0].Text()
	var n, part, dots int64
	for _, c := range []byte(s) {
		if c == '.' {
			n, part, dots = n<<8|part, 0, dots+1
			continue
		}
		part = part*10 + int64(c-'0')
		if c-'0' > 9 || part > 255 {
			return Value{}
		}
	}
	if s == "" || s[len(s)-1] == '.' || dots > 3 {
		return Value{}
	}
	return OfInt(n<<(8*(4-dots)) | part)
}

func appendNumberedAddress(dst []byte, a []Value) ([]byte, bool) {
	n := a[0].count()
	return appendIPv4(dst, []byte{byte(n >> 24), byte(n >> 16), byte(n >> 8), byte(n)}), 0 <= n && n <= math.MaxUint32
}

func appendIPv4(dst, address []byte) []byte {
	for _, part := range address {
		dst = append(strconv.AppendUint(dst, uint64(part), 10), '.')
	}
	return dst[:len(dst)-1]
}

// readPart reads the whole of s as a number of at most so many digits.
func readPart(s string, most int, base byte) (n int, ok bool) {
	if s == "" || len(s) > most {
		return 0, false
	}
	for _, c := range []byte(s) {
		if digitValue(c) >= base {
			return 0, false
		}
		n = n*int(base) + int(digitValue(c))
	}
	return n, true
}

func parseIPv4(s string) (address [4]byte, ok bool) {
	for i := range address {
		part, rest, more := strings.Cut(s, ".")
		n, ok := readPart(part, 3, 10)
		if !ok || n > 255 || more != (i < 3) {
			return address, false
		}
		address[i], s = byte(n), rest
	}
	return address, true
}

func parseIPv6(s string) (address [16]byte, ok bool) {
	before, after, hasGap := strings.Cut(s, "::")
	var rooms [2][16]byte
	head, headOK := appendGroups(rooms[0][:0], before, !hasGap)
	tail, tailOK := appendGroups(rooms[1][:0], after, true)
	size := len(head) + len(tail)
	if !headOK || !tailOK || size > 16 || hasGap == (size == 16) {
		return address, false
	}
	copy(address[:], head)
	copy(address[16-len(tail):], tail)
	return address, true
}

// appendGroups reads groups between colons. Those that end an address may end with an IPv4 one.
func appendGroups(dst []byte, s string, last bool) ([]byte, bool) {
	for more := s != ""; more; {
		var group string
		group, s, more = strings.Cut(s, ":")
		n, ok := readPart(group, 4, 16)
		if ok && len(dst) < 16 {
			dst = append(dst, byte(n>>8), byte(n))
			continue
		}
		address, ok := parseIPv4(group)
		if !ok || more || !last || len(dst) > 12 {
			return dst, false
		}
		dst = append(dst, address[:]...)
	}
	return dst, true
}

func appendAddressBytes(dst []byte, a []Value) ([]byte, bool) {
	if address, ok := parseIPv4(a[0].Text()); ok {
		return append(dst, address[:]...), true
	}
	address, ok := parseIPv6(a[0].Text())
	return append(dst, address[:]...), ok
}

// appendAddress leaves out the first of the longest runs of zero groups, even a run of one.
func appendAddress(dst []byte, a []Value) ([]byte, bool) {
	s := bytesOf(a[0])
	switch {
	case len(s) == 4:
		return appendIPv4(dst, s), true
	case len(s) != 16:
		return dst, false
	case string(s[:12]) == mappedPrefix:
		return appendIPv4(append(dst, "::ffff:"...), s[12:]), true
	case string(s[:12]) == zeros && s[12]|s[13] != 0:
		return appendIPv4(append(dst, "::"...), s[12:]), true
	}
	gap, gapEnd, run := -1, -1, 0
	for i := 0; i < 16; i += 2 {
		if s[i]|s[i+1] != 0 {
			run = i + 2
		} else if i+2-run > gapEnd-gap {
			gap, gapEnd = run, i+2
		}
	}
	for i := 0; i < 16; i += 2 {
		if i == gap {
			dst, i = append(dst, "::"...), gapEnd-2
			continue
		}
		if i > 0 && i != gapEnd {
			dst = append(dst, ':')
		}
		dst = strconv.AppendUint(dst, uint64(s[i])<<8|uint64(s[i+1]), 16)
	}
	return dst, true
}

func isUUID(s string) bool {
	if len(s) == 38 && s[0] == '{' && s[37] == '}' {
		s = s[1:37]
	}
	for i, c := range []byte(s) {
		hyphen := len(s) == 36 && (i == 8 || i == 13 || i == 18 || i == 23)
		if hyphen && c != '-' || !hyphen && digitValue(c) >= 16 {
			return false
		}
	}
	return len(s) == 32 || len(s) == 36
}
