package planner

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/wherec/wherec/internal/builtin"
	"github.com/wherec/wherec/predicate"
)

// This file explains a call of a function that there is not: what to write for another engine's,
// why one of MySQL's is left out, or which name was probably meant.

// foreignFunctions lists names, with the number of arguments after a slash where the name is also
// one of ours, and what does their job here.
var foreignFunctions = []struct{ names, write string }{
	{"LEN", "CHAR_LENGTH(s), or LENGTH(s) for bytes"},
	{"DATALENGTH LENGTHB STRLEN", "OCTET_LENGTH(s)"},
	{"NVL ISNULL/2 ZEROIFNULL", "COALESCE(a, b)"},
	{"NVL2", "IF(x IS NOT NULL, a, b)"},
	{"IIF IFF", "IF(condition, a, b)"},
	{"DECODE", "CASE x WHEN v THEN a … END, or UNHEX(s) or FROM_BASE64(s)"},
	{"CHOOSE", "ELT(n, a, …)"},
	{"GETDATE SYSDATETIME SYSTIMESTAMP CURRENT_DATETIME", "NOW()"},
	{"GETUTCDATE SYSUTCDATETIME", "UTC_TIMESTAMP()"},
	{"TODAY", "CURRENT_DATE"},
	{"DATEADD DATETIME_ADD TIMESTAMP_ADD ADD_MONTHS", "DATE_ADD(t, INTERVAL n unit)"},
	{"DATESUB DATETIME_SUB TIMESTAMP_SUB", "DATE_SUB(t, INTERVAL n unit)"},
	{"DATEDIFF/3 DATE_DIFF DATETIME_DIFF TIMESTAMP_DIFF MONTHS_BETWEEN", "TIMESTAMPDIFF(unit, from, to)"},
	{"DATEPART", "EXTRACT(unit FROM t)"},
	{"DATENAME", "DAYNAME(t) or MONTHNAME(t)"},
	{"DATETRUNC DATETIME_TRUNC TIMESTAMP_TRUNC", "DATE_TRUNC('unit', t)"},
	{"DATE/2 DATETIME", "NOW(), CAST(x AS TIMESTAMP) or t + INTERVAL n unit"},
	{
		"STRFTIME FORMAT_DATE FORMAT_DATETIME FORMAT_TIMESTAMP FORMATDATETIME",
		"DATE_FORMAT(t, format), where %i is minutes",
	},
	{"STRPTIME PARSE_DATE PARSE_DATETIME PARSE_TIMESTAMP DATE_PARSE", "STR_TO_DATE(s, format), where %i is minutes"},
	{"JULIANDAY", "TO_DAYS(t) or DATEDIFF(to, from)"},
	{"UNIXEPOCH EPOCH UNIX_SECONDS TO_UNIXTIME", "UNIX_TIMESTAMP(t)"},
	{"EOMONTH", "LAST_DAY(t)"},
	{"DATEFROMPARTS", "MAKE_DATE(year, month, day)"},
	{"CHARINDEX", "LOCATE(x, s)"},
	{"PATINDEX", "REGEXP_INSTR(s, pattern)"},
	{"CONTAINS", "INSTR(s, x) > 0"},
	{"STARTSWITH", "STARTS_WITH(s, x)"},
	{"ENDS_WITH ENDSWITH", "s LIKE '%x'"},
	{"REPLICATE", "REPEAT(s, n)"},
	{"STUFF OVERLAY", "INSERT(s, from, n, x)"},
	{"REGEXP_MATCHES REGEXP_CONTAINS REGEXP_MATCH", "s REGEXP pattern"},
	{"REGEXP_EXTRACT", "REGEXP_SUBSTR(s, pattern)"},
	{"SPLIT STRING_SPLIT STRING_TO_ARRAY", "SPLIT_PART(s, x, n) or FIND_IN_SET(x, s)"},
	{"UNACCENT STRIP_ACCENTS WEIGHT_STRING", "s COLLATE utf8mb4_0900_ai_ci"},
	{"TO_NUMBER ISNUMERIC", "CAST(s AS DOUBLE), which is NULL for what is no number"},
	{"SAFE_DIVIDE DIV0", "a / b, which is NULL where b is 0"},
	{"SQUARE", "POW(x, 2)"},
	{"TO_HEX", "LOWER(HEX(x))"},
	{"SHA256", "SHA2(s, 256)"},
	{"ENCODE", "LOWER(HEX(s)) or TO_BASE64(s)"},
	{"INT2 INT4 INT8 FLOAT4 FLOAT8 TEXT BOOL", "a cast, such as x::int or x::text"},
	{"JSONB_PATH_EXISTS JSON_EXISTS", "JSON_CONTAINS_PATH(doc, 'one', path)"},
	{"DATE_BIN TIME_BUCKET", "DATE_TRUNC('unit', t)"},
	{"ISJSON", "JSON_VALID(s)"},
	{"JSON_QUERY", "JSON_EXTRACT(doc, path)"},
	{"JSON_EXTRACT_SCALAR JSON_EXTRACT_STRING GET_JSON_OBJECT", "JSON_VALUE(doc, path)"},
}

// omittedFunctions lists MySQL's and PostgreSQL's functions that are left out, and why.
var omittedFunctions = []struct{ names, because string }{
	{
		"RAND RANDOM RANDOM_BYTES UUID UUID_SHORT GEN_RANDOM_UUID NEWID",
		"a row must get the same answer each time; to take a sample, test CRC32(id) % 100",
	},
	{
		"USER SESSION_USER SYSTEM_USER CURRENT_ROLE CURRENT_SETTING DATABASE SCHEMA VERSION CONNECTION_ID " +
			"LAST_INSERT_ID FOUND_ROWS ROW_COUNT SLEEP BENCHMARK GET_LOCK RELEASE_LOCK LOAD_FILE",
		"there is no server; pass the value as a parameter",
	},
	{
		"AES_ENCRYPT AES_DECRYPT COMPRESS UNCOMPRESS UNCOMPRESSED_LENGTH EXPORT_SET MAKE_SET GET_FORMAT PERIOD_ADD " +
			"PERIOD_DIFF UUID_TO_BIN BIN_TO_UUID CHARSET COLLATION COERCIBILITY EXTRACTVALUE UPDATEXML JSON_SEARCH " +
			"JSON_SET JSON_INSERT JSON_REPLACE JSON_REMOVE JSON_ARRAY_APPEND JSON_ARRAY_INSERT JSON_MERGE " +
			"JSON_MERGE_PATCH JSON_MERGE_PRESERVE JSON_PRETTY JSON_SCHEMA_VALID JSON_STORAGE_SIZE",
		"few filters use it; a program that embeds wherec can supply its own",
	},
}

func isAmong(name, names string) bool { return slices.Contains(strings.Fields(names), name) }

// foreignHint says what to write in place of a name, or of a name with its number of arguments.
func foreignHint(name string) string {
	for _, f := range foreignFunctions {
		if isAmong(name, f.names) {
			return "; write " + f.write
		}
	}
	return ""
}

func (b *binder) unknownFunction(library builtin.Library, name string, at predicate.Span) *Node {
	for _, f := range omittedFunctions {
		if isAmong(name, f.names) {
			return b.fail(predicate.UnknownName, at, "the function %s is not supported: %s", name, f.because)
		}
	}
	hint := foreignHint(name)
	if hint == "" {
		known := library.Names()
		for _, f := range b.Functions {
			if f != nil {
				known = append(known, f.Name())
			}
		}
		hint = suggest(name, known, "")
	}
	return b.fail(predicate.UnknownName, at, "unknown function %s%s", printable(name), hint)
}

// blameCall moves an error to a call around it that cannot be right whatever its arguments are, since
// they then follow another engine's rules: in DATEADD(day, 1, t), day is no column. The tokens are
// the one that failed and those after it.
func (b *binder) blameCall(tokens []predicate.Token) {
	failed, ok := errors.AsType[*predicate.Error](b.err)
	if !ok || failed.Kind == predicate.LimitExceeded {
		return
	}
	for _, t := range slices.Backward(tokens) {
		if t.Kind != predicate.Call || t.Qualifier != "" || t.Span.Cover(failed.Span) != t.Span {
			continue
		}
		library := builtin.LibraryOf(t.Dialect)
		name, _ := positive(t.Name)
		entry := library.Entry(name)
		switch hint := foreignHint(t.Name + "/" + strconv.Itoa(int(t.Args))); {
		case b.callersFunction(&t, entry) != nil || isAmong(t.Name, syntaxCalls):
		case entry == nil:
			b.err = nil
			b.unknownFunction(library, t.Name, t.Span)
			return
		case hint != "":
			b.err = nil
			b.fail(predicate.BadArgument, t.Span, "%s takes %s, not %d%s", t.Name, arity(entry.Arity()), t.Args, hint)
			return
		}
	}
}

// syntaxCalls are the names of calls that the binder knows, and no library does.
const syntaxCalls = rowValue + " " + interval + " ANY SOME ALL ARRAY ARRAY_LENGTH TIMEZONE EXISTS"
