package mariadb

import (
	"slices"
	"strings"
)

// A kind is a set of expressions. Most are types; the narrower ones keep an operand to where
// wherec and MariaDB are meant to agree.
//
//	B boolean    I integer    N exact number    F double    S text    D date    M timestamp
//	C an integer of one digit      i, n an integer or exact number of a few digits
//	Q a quotient                   A a double whose last bits may differ
//	T a date or timestamp          P a LIKE pattern       R a regular expression
//	H a time of day                J a JSON document      K a JSON path, and L one to a single value
//	Y text like an address         Z text with accents    G a date format, and E a replacement
//	V any number                   X one type throughout a rule, and x a literal of it
type kind byte

// A rule is one way to write a kind of expression, with the gaps of a [difftest.Expression].
// In theirs, #1 is $1 as a DECIMAL if BIGINT might overflow.
type rule struct {
	kind         kind
	ours, theirs string
	because      []difference // why the two are not the same text, or the operands are narrowed
	grammar      string       // the only grammar that has it
	server       string       // the only server that can run it
}

// A difference is the first cell of a row in the tables of docs/mysql.md.
type difference string

const (
	widening        difference = "Integers widen"
	quotients       difference = "Quotients are exact"
	noFailure       difference = "No row fails"
	badCast         difference = "A CAST that does not fit"
	shortest        difference = "Numbers and times as text"
	lastBits        difference = "Last bits of a DOUBLE"
	re2             difference = "Regular expressions"
	extraSyntax     difference = "More syntax"
	microsecond     difference = "CAST keeps microseconds"
	nullReplacement difference = "REPLACE with NULL"
	emptySearch     difference = "LOCATE of empty text"
	fixedDouble     difference = "A rounded DOUBLE"
	negativeZero    difference = "A remainder of zero"
	nullRow         difference = "IS NULL of a row comparison"
	wideBits        difference = "Bit operators past 64 bits"
	doubleText      difference = "A DOUBLE as text"
	rowList         difference = "IN of rows"
	staleTypes      difference = "Casts inside other calls"
)

func same(k kind, text string, because ...difference) rule {
	return rule{kind: k, ours: text, because: because}
}

func differs(k kind, ours, theirs string, because ...difference) rule {
	return rule{kind: k, ours: ours, theirs: theirs, because: because}
}

func (r rule) in(grammar string) rule {
	r.grammar = grammar
	return r
}

func (r rule) on(server string, because difference) rule {
	r.server, r.because = server, append(r.because, because)
	return r
}

func (r rule) onMySQL(because difference) rule   { return r.on("MySQL", because) }
func (r rule) onMariaDB(because difference) rule { return r.on("MariaDB", because) }

const (
	compare   = "«=·<>·!=·<·<=·>·>=·<=>»"
	dateUnits = "«DAY·WEEK·MONTH·QUARTER·YEAR»"
	timeUnits = "«MICROSECOND·SECOND·MINUTE·HOUR»"
	anyUnits  = "«MICROSECOND·SECOND·MINUTE·HOUR·DAY·WEEK·MONTH·QUARTER·YEAR»"
)

// bits puts an operation on $1 and $2 to the server, with both as signed integers of the same bits.
func bits(operation string) string {
	const fits = " BETWEEN -9223372036854775808 AND 18446744073709551615"
	signed := func(x string) string {
		return "CAST(IF(" + x + " > 9223372036854775807, " + x + " - 18446744073709551616, " + x + ") AS SIGNED)"
	}
	operation = strings.NewReplacer("$1", signed("$1"), "$2", signed("$2")).Replace(operation)
	return "IF($1" + fits + " AND $2" + fits + ", CAST(" + operation + " AS DECIMAL(20)), NULL)"
}

var rules = slices.Concat(coreRules, textRules, timeRules, jsonRules)

var coreRules = []rule{
	same('B', "($B «AND·OR·XOR·&&» $B)"),
	same('B', "($B «AND·OR» $B «AND·OR» $B)"),
	same('B', "($V «AND·OR·XOR» $B)"),
	same('B', "($B || $B)").in("mysql"),
	same('B', "(«NOT·!» $B)"),
	same('B', "(NOT $V)"),
	same('B', "($V IS «·NOT» «TRUE·FALSE·UNKNOWN»)"),
	same('B', "($B IS «·NOT» «TRUE·FALSE·UNKNOWN»)"),
	same('B', "($X IS «·NOT» NULL)"),
	same('B', "ISNULL($X)"),
	same('B', "($X "+compare+" $X)"),
	same('B', "($V "+compare+" $V)"),
	same('B', "($T "+compare+" $T)"),
	same('B', "($Q "+compare+" $n)", quotients),
	same('B', "($X «·NOT» BETWEEN $X AND $X)"),
	same('B', "($X «·NOT» IN ($X, $X, $X))"),
	same('B', "($X «·NOT» IN ($x, $x, $x, $x, $x))"),
	differs('B', "(($X, $I) "+compare+" ($X, $I))", "((($1, $2) «1» ($3, $4)) + 0)", nullRow),
	same('B', "(($C, $X) «·NOT» IN (($C, $X), ($C, $X)))").onMariaDB(rowList),
	same('B', "(($C, $S, $i) «·NOT» IN (($C, $S, $i), ($C, $S, $i)))"),
	same('B', "((k, $X) «·NOT» IN ((1, $x), (2, $x), (0, $x)))").onMariaDB(rowList),
	same('B', "((k, w) «·NOT» IN ((1, 'a'), (2, NULL), (0, '')))"),
	same('B', "(«i8·price·f·i64» «>·>=·=» $i «AND·OR» «i8·price·f·i64» «<·<=·=» $n)"),
	same('B', "($V «·NOT» BETWEEN $V AND $V)"),
	same('B', "($T «·NOT» BETWEEN $T AND $T)"),
	same('B', "($N «·NOT» IN ($n, 1.5, -2, $i))"),
	same('B', "($n "+compare+" '«2·-1.5·0.25»')"),
	same('B', "($T "+compare+" '«2024-02-29·2024-01-31 12:00:00·1970-01-01»')"),
	same('B', "(i16 = $i OR i16 IN ($i, 5) OR i16 «=·<>·>» $n)"),
	same('B', "(price «>·>=·<>» $n AND $B AND price «<·<=·<>» $V)"),
	same('B', "($S «·NOT» LIKE $P)"),
	same('B', "($S «·NOT» LIKE $S ESCAPE '«!·a·.»')"),
	same('B', "($S «·NOT» «REGEXP·RLIKE» $R)", re2),
	differs('B', "($S «·NOT» ILIKE $P)", "(LOWER($1) «1» LIKE LOWER($2))", extraSyntax),
	differs('B', "REGEXP_LIKE($S, $R)", "($1 REGEXP $2)", extraSyntax),
	differs('B', "($X IS DISTINCT FROM $X)", "(NOT ($1 <=> $2))", extraSyntax),
	differs('B', "($X IS NOT DISTINCT FROM $X)", "($1 <=> $2)", extraSyntax),
	differs('B', "(¬$B ∧ $X ≤ $X ∨ $I ≠ $I)", "(!$1 AND $2 <= $3 OR $4 <> $5)", extraSyntax),
	differs('B', "($X ≥ $X XOR $I == $I)", "($1 >= $2 XOR $3 = $4)", extraSyntax),
	differs('B', "CAST($V AS BOOLEAN)", "($1 <> 0)", extraSyntax),

	same('X', "CASE WHEN $B THEN $X WHEN $B THEN $X END"),
	same('X', "CASE WHEN $B THEN $X ELSE $X END"),
	same('X', "CASE $C WHEN $C THEN $X WHEN $C THEN $X ELSE $X END"),
	same('X', "CASE $S WHEN $S THEN $X END"),
	same('X', "IF($B, $X, $X)"),
	same('X', "«IFNULL·GREATEST·LEAST»($X, $X)"),
	same('X', "NULLIF($X, $X)").onMariaDB(staleTypes),
	same('N', "NULLIF($N, $N)"),
	same('S', "NULLIF($S, $S)"),
	same('B', "(NULLIF($T, $T) IS NULL)"),
	same('X', "«COALESCE·GREATEST·LEAST»($X, $X, $X)"),
	same('F', "«COALESCE·GREATEST·LEAST»($n, $F)"),
	same('M', "«COALESCE·GREATEST·LEAST»($D, $M)"),

	differs('I', "($I «+·-» $I)", "(#1 «1» $2)", widening),
	differs('I', "($I * $I)", "(#1 * $2)", widening),
	differs('N', "($N «+·-» $N)", "(#1 «1» $2)", widening),
	differs('N', "($N * $N)", "(#1 * $2)", widening),
	differs('I', "«-·+·ABS»($I)", "«1»(#1)", widening),
	differs('N', "«-·ABS»($N)", "«1»(#1)", widening),
	differs('N', "(~$N)", "(-#1)", extraSyntax).in("standard"),
	same('I', "($B «+·-·*» $B)"),
	differs('I', "($I «%·MOD» $I)", "(1 + #1 «1» $2 - 1)", negativeZero),
	differs('N', "MOD($N, $N)", "(1 + MOD($1, $2) - 1)", negativeZero),
	same('I', "($N DIV $N)", noFailure),
	same('I', "SIGN($V)"),
	differs('I', "«FLOOR·CEIL·CEILING·ROUND»($N)", "«1»(#1)", widening),
	differs('N', "«ROUND·TRUNCATE»($N, «-2·-1·0·1·2·5»)", "«1»(#1, «2»)", widening),
	same('N', "«ROUND·TRUNCATE»($n, $C)"),

	same('Q', "($n / $n)", quotients),
	differs('Q', "($n / $n «+·-» $n / $n)", "(($1 * $4 «1» $3 * $2) / ($2 * $4))", quotients),
	differs('Q', "($n / $n «+·-» $n)", "(($1 «1» $3 * $2) / $2)", quotients),
	differs('Q', "($n / $n * $n)", "($1 * $3 / $2)", quotients),
	differs('Q', "($n / ($n / $n))", "($1 * NULLIF($3, 0) / $2)", quotients),
	differs('Q', "($n / $n % $n)", "((1 + $1 % ($2 * $3) - 1) / $2)", quotients, negativeZero),
	same('Q', "«-·ABS»($Q)"),
	same('Q', "COALESCE($Q, $n)"),
	same('I', "«FLOOR·CEIL·ROUND·SIGN»($Q)"),
	same('N', "«ROUND·TRUNCATE»($Q, «1·2·9»)"),
	same('N', "CAST($Q AS DECIMAL(30, 4))"),

	differs('I', "($I «&·|» $I)", bits("$1 «1» $2"), wideBits),
	differs('I', "($I «<<·>>» $i)", bits("$1 «1» $2"), wideBits),
	differs('I', "($I ^ $I)", bits("$1 ^ $2"), wideBits).in("mysql"),
	differs('I', "(~$I & $i)", bits("~$1 & $2"), wideBits).in("mysql"),

	same('F', "($F «+·-·*·/·%» $F)", noFailure),
	same('F', "($V «+·-·*·/» $F)", noFailure),
	same('F', "«-·ABS·SQRT»($F)"),
	differs('F', "«FLOOR·CEIL·ROUND»($F)", "(«1»($1) + 0e0)", fixedDouble),
	differs('F', "«ROUND·TRUNCATE»($F, $C)", "(«1»($1, $2) + 0e0)", fixedDouble),
	same('F', "«SQRT·RADIANS·DEGREES»($V)"),
	same('F', "(PI() * $F)"),
	same('F', "CAST($V AS DOUBLE)"),
	same('A', "«EXP·SIN·COS·TAN»($n)", lastBits),
	same('A', "«LN·LOG·LOG2·LOG10·ASIN·ACOS·ATAN·SIN·COS»($V)", lastBits),
	same('A', "«LOG·ATAN·ATAN2»($n, $n)", lastBits),
	same('A', "«POW·POWER»(ABS($n) + 1, «rate·f·k·0.5»)", lastBits),
	differs('A', "($n ^ «0·1·2·3·7»)", "POW($1, «1»)", extraSyntax).in("standard"),

	differs('I', "CAST($N AS SIGNED)", "IF(ROUND(#1) BETWEEN -9223372036854775808 AND 9223372036854775807, CAST($1 AS SIGNED), NULL)", badCast),
	differs('I', "CAST($F AS SIGNED)", "IF($1 >= -9223372036854775808e0 AND $1 < 9223372036854775808e0, CAST($1 + 0e0 AS SIGNED), NULL)", badCast, staleTypes),
	differs('I', "CAST($n AS UNSIGNED)", "IF(ROUND($1) >= 0, CAST(CAST($1 AS UNSIGNED) AS SIGNED), NULL)", badCast),
	differs('N', "CAST($N AS DECIMAL(4, 1))", "IF(ABS(ROUND(#1, 1)) < 1000, CAST($1 AS DECIMAL(4, 1)), NULL)", badCast),
	differs('N', "CAST($F AS DECIMAL(12, 2))", "IF(ABS($1) < 9999999999.995, CAST($1 AS DECIMAL(12, 2)), NULL)", badCast),
	same('I', "CAST(CAST($n AS CHAR) AS SIGNED)", badCast),
	same('F', "CAST(CAST($F AS CHAR) AS DOUBLE)", badCast).onMariaDB(doubleText),
	same('I', "CAST($D AS SIGNED)"),
	same('S', "CAST($i AS CHAR)", shortest),
	same('S', "CAST($F AS CHAR)").onMariaDB(doubleText),
	same('S', "CAST(«f·g» AS CHAR)"),
	same('S', "CAST(«d·e» AS CHAR)", shortest, staleTypes),
	same('S', "CAST($S AS CHAR(«0·1·3»))"),
	same('D', "CAST($T AS DATE)"),
	same('D', "CAST(CAST($T AS CHAR) AS DATE)", badCast),
	same('M', "CAST($T AS DATETIME(6))"),
	differs('M', "CAST($T AS «TIMESTAMP·DATETIME»)", "CAST($1 AS DATETIME(6))", microsecond),

	same('I', "«LENGTH·CHAR_LENGTH·CHARACTER_LENGTH»($S)"),
	same('I', "«LOCATE·INSTR»($S, $S)"),
	same('I', "LOCATE('«a·b·é·ab·.»', $S, $C)", emptySearch),
	same('I', "POSITION($S IN $S)"),
	same('S', "«LOWER·UPPER·LCASE·UCASE·TRIM·LTRIM·RTRIM·REVERSE»($S)"),
	same('S', "TRIM(«LEADING·TRAILING·BOTH·» $S FROM $S)"),
	same('S', "«LEFT·RIGHT·SUBSTRING·SUBSTR»($S, $C)"),
	same('S', "«LEFT·RIGHT·SUBSTRING»($S, $n)"),
	same('S', "SUBSTRING($S, $C, $C)"),
	same('S', "SUBSTRING($S FROM $C FOR $C)"),
	same('S', "SUBSTRING_INDEX($S, $S, $C)"),
	same('S', "«CONCAT·CONCAT_WS»($S, $S, $S)"),
	differs('S', "REPLACE($S, $S, $S)", "IF($3 IS NULL, NULL, REPLACE($1, $2, $3))", nullReplacement),
	same('S', "CONCAT($S, $i, $B)", shortest),
	differs('S', "($S || $S)", "CONCAT($1, $2)", extraSyntax).in("standard"),

	same('I', "«YEAR·QUARTER·MONTH·DAY·DAYOFMONTH·DAYOFWEEK·DAYOFYEAR·WEEK·HOUR·MINUTE·SECOND·MICROSECOND»($T)"),
	same('I', "EXTRACT("+anyUnits+" FROM $T)"),
	same('I', "EXTRACT(YEAR_MONTH FROM $T)"),
	same('I', "DATEDIFF($T, $T)"),
	same('I', "TIMESTAMPDIFF("+anyUnits+", $T, $T)"),
	same('D', "DATE($T)"),
	same('D', "($D «+·-» INTERVAL $C "+dateUnits+")"),
	same('D', "(INTERVAL $i «DAY·MONTH» + $D)"),
	same('D', "«DATE_ADD·DATE_SUB»($D, INTERVAL $n «DAY·WEEK»)"),
	same('M', "($T «+·-» INTERVAL $i "+timeUnits+")"),
	same('M', "«DATE_ADD·DATE_SUB»($M, INTERVAL $C "+anyUnits+")"),
	same('M', "($T + INTERVAL $n SECOND)"),
	same('D', "«CURRENT_DATE·CURRENT_DATE()·CURDATE()»"),
	same('M', "«NOW()·CURRENT_TIMESTAMP»"),
}
