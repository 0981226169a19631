package value

import "strings"

// A Type is one of SQL's seven types, each of which also holds NULL.
type Type uint8

// The types. An expression of type Bigint may give a Decimal: integers widen and never wrap.
const (
	Null Type = iota // the type of a bare NULL, which fits anywhere
	Boolean
	Bigint
	Decimal
	Double
	Text
	Date
	Timestamp
)

// String returns the type's name in SQL.
func (t Type) String() string {
	if t > Timestamp {
		return "UNKNOWN"
	}
	return [...]string{"NULL", "BOOLEAN", "BIGINT", "DECIMAL", "DOUBLE", "TEXT", "DATE", "TIMESTAMP"}[t]
}

// IsExact reports whether t is Bigint or Decimal.
func (t Type) IsExact() bool { return t == Bigint || t == Decimal }

// IsNumber reports whether t takes part in arithmetic, where a boolean counts as 0 or 1.
func (t Type) IsNumber() bool { return Boolean <= t && t <= Double }

// IsTime reports whether t is Date or Timestamp.
func (t Type) IsTime() bool { return t == Date || t == Timestamp }

// ParseType returns the type with the given name or usual synonym, in any case.
func ParseType(name string) (Type, bool) {
	switch strings.ToUpper(name) {
	case "BOOLEAN", "BOOL":
		return Boolean, true
	case "BIGINT", "INT", "INTEGER", "SMALLINT", "TINYINT", "SIGNED", "SIGNED INT", "SIGNED INTEGER":
		return Bigint, true
	case "DECIMAL", "DEC", "NUMERIC":
		return Decimal, true
	case "DOUBLE", "DOUBLE PRECISION", "FLOAT", "REAL":
		return Double, true
	case "TEXT", "CHAR", "CHARACTER", "NCHAR", "VARCHAR", "STRING":
		return Text, true
	case "DATE":
		return Date, true
	case "TIMESTAMP", "DATETIME":
		return Timestamp, true
	}
	return Null, false
}
