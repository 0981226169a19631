package postgres

import "strings"

// A kind is a type of expression:
//
//	B boolean    i small integer   I bigint    N numeric    F float8    A a float8 whose last bits may differ
//	S text       D date            M timestamp Z timestamptz            T time      V interval
//	U uuid       J jsonb           L text[]    H I, N or F  E D, M or Z G M or Z    X any one, throughout its rule
//
// These are text that spells something: W a number or a boolean, m and h a timestamp, t a time,
// v an interval, u a uuid, j JSON, o a zone. And these are literals: P for LIKE, R a regular
// expression, Q for SIMILAR TO, Y a format.
type kind byte

// A rule makes an expression, with the gaps of a [difftest.Expression]; $x is a constant of kind X.
// To give PostgreSQL another text, it needs a difference from the manual as its reason.
type rule struct {
	kind         kind
	ours, theirs string
	because      string
}

// The differences, as the manual names them.
const (
	widening  = "Integers widen"
	quotients = "Quotients are exact"
	shortest  = "Numbers as text"
	lastBits  = "Last bits of a DOUBLE"
	oneType   = "One type of timestamp"
	oneClock  = "One clock"
	finite    = "Years 0 to 9999"
	noArray   = "A JSON scalar is no array"
	noNaN     = "No NaN"
)

const (
	comparison = "«=·<>·!=·<·<=·>·>=»"
	units      = "«'microseconds'·'milliseconds'·'second'·'minute'·'HOUR'·'day'·'week'·'months'·'quarter'·'year'·'decade'·'century'»"
	dateFields = "«DAY·WEEK·MONTH·QUARTER·YEAR·DECADE·CENTURY·MILLENNIUM·DOW·ISODOW·DOY·ISOYEAR·EPOCH·'days'»"
	timeFields = "«MICROSECONDS·MICROSECOND·MILLISECONDS·SECOND·MINUTE·HOUR·EPOCH»"
	instant    = "TIMESTAMPTZ '2024-03-30 23:30:45Z'"
)

// plainRules has a kind and then a rule on each line.
const plainRules = `
X CASE WHEN $B THEN $X WHEN $B THEN $X END
X CASE $i WHEN $i THEN $X ELSE $X END
X COALESCE($X, $X)
X NULLIF($X, $X)
X «GREATEST·LEAST»($X, $X, $X)

B ($X ` + comparison + ` $X)
B ($X ` + comparison + ` $X)
B ($X ` + comparison + ` $x)
B ($N ` + comparison + ` $I)
B ($E ` + comparison + ` $E)
B ($E ` + comparison + ` «'2024-03-31'·'20240331'·'2024/10/27'·'Mar 10 2024'»)
B ($G ` + comparison + ` «'2024-03-31 02:30'·'2024-10-27T02:30:00'·'2024-11-03 01:30'»)
B ($Z ` + comparison + ` «'2024-03-31 02:30+02'·'2024-10-27 00:30 UTC'·'epoch'»)
B ($V ` + comparison + ` «'1 day'·'30 days'·'90 min'·'0'»)
B ($T ` + comparison + ` «'9:05'·'12:00'·'1:30 PM'»)
B ($U = 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11')
B ($B = «'true'·'f'·'yes'·'off'»)
B ($X «IS·IS NOT» DISTINCT FROM $X)
B ($X «IS NULL·IS NOT NULL·ISNULL·NOTNULL»)
B ($B «IS·IS NOT» «TRUE·FALSE·UNKNOWN»)
B ($X «BETWEEN·NOT BETWEEN·BETWEEN SYMMETRIC·NOT BETWEEN SYMMETRIC» $X AND $X)
B ($X «BETWEEN SYMMETRIC·NOT BETWEEN» $x AND $x)
B ($X «IN·NOT IN» ($X, $x, $x))
B (($X, $i) «=·<>·<·>=» ($X, $i))
B ($X ` + comparison + ` «ANY·SOME·ALL»(ARRAY[$X, $X]))
B ($X ` + comparison + ` «ANY·ALL»(ARRAY[$x, $x, $x]))
B ($i ` + comparison + ` «ANY·ALL»(«'{1,2,-3}'·'{}'·'{1,NULL}'·ARRAY[]::int[]·'{0, 4}'::bigint[]·NULL::int[]»))
B ($S ` + comparison + ` «ANY·ALL»($L))
B ($L «@>·&&» «ARRAY['a']·ARRAY['a', 'b']·'{é}'»)
B (ARRAY['b'] <@ $L)
B ($B AND $B OR $B)
B (NOT $B OR $B AND NOT $B)
B (NOT $i = $i IS NULL)
B ($i < $i IS NOT DISTINCT FROM $i = $i)
B ($i + $i BETWEEN $i AND $i * $i = $B)
B ($S «LIKE·NOT LIKE·ILIKE·NOT ILIKE·~~·!~~·~~*·!~~*» $P)
B ($S || $S LIKE $P ESCAPE «'!'·''»)
B ($S «LIKE·NOT LIKE·ILIKE·NOT ILIKE» «ANY·ALL»(ARRAY[$P, $P]))
B ($S «~·!~·~*·!~*» $R)
B ($S «~·!~·~*·!~*» «ANY·ALL»(ARRAY[$R, $R]))
B ($S «SIMILAR TO·NOT SIMILAR TO» $Q)
B ($S SIMILAR TO «'%!%%'·'a!_%'» ESCAPE '!')
B ($S COLLATE "C" < $S)
B REGEXP_LIKE($S, $R«·, 'i'·, 'n'·, 'p'·, 'w'·, 'q'»)
B STARTS_WITH($S, $S)
B $W::«boolean·bool»
B $i::boolean
B ($J «@>·<@·=·<» $J)
B JSONB_EXISTS($J, «'a'·'b'»)

i ($i «+·-·/·%» $i)
i (-$i)
i (+$i)
i «LENGTH·CHAR_LENGTH·CHARACTER_LENGTH·OCTET_LENGTH»($S)
i POSITION($S IN $S)
i STRPOS($S, $S)
i $B::int
i CARDINALITY($L)
i «REGEXP_COUNT·REGEXP_INSTR»($S, $R)
i «JSONB_ARRAY_LENGTH($J)·JSON_ARRAY_LENGTH(doc::json)»

I ($I «+·-·*·/·%» $I)
I ($I «&·|·#» $I)
I (~ $I)
I (~ $I + $i «&·|·#» $I * $i)
I ($I::bigint «<<·>>» $i)
I «ABS($I)·ABS($i)»
I MOD($I, $I)
I $H::«smallint·int2·int·integer·int4·bigint·int8»
I CAST($W AS «smallint·int·bigint»)
I ($D - $D)
I «ASCII·BIT_LENGTH»($S)

N ($N «+·-·*·%» $N)
N ($N «+·-·*» $I)
N (-$N + «1e2·2.5e-1·1.»)
N «ABS·SIGN·FLOOR·CEIL·CEILING·ROUND·TRUNC»($N)
N («FLOOR·CEIL·ROUND·TRUNC·SIGN»($N % 1000) / «2·4·5»)
N «ROUND·TRUNC»($N, $i)
N «MOD·DIV»($N, $N)
N $H::«numeric·decimal»
N $W::numeric
N $N::numeric(«4, 1·5, 2·3»)
N ($i::numeric / «2·4·8»)
N EXTRACT(` + dateFields + ` FROM $E)
N (EXTRACT(` + dateFields + ` FROM $E) / 2)
N EXTRACT(` + timeFields + ` FROM $G)
N EXTRACT(` + timeFields + ` FROM $T)
N EXTRACT(` + timeFields + ` FROM $V)
N EXTRACT(«DAY·MONTH·QUARTER·YEAR·DECADE·CENTURY·MILLENNIUM» FROM $V)
N EXTRACT(«TIMEZONE·TIMEZONE_HOUR·TIMEZONE_MINUTE» FROM $Z)
N EXTRACT(JULIAN FROM $D)

F ($F «+·-·*·/» $F)
F ($F «+·*» $N)
F «ABS·FLOOR·CEIL·ROUND·TRUNC·SQRT·SIGN»($F)
F $H::«float8·double precision·float»
F $W::float8
F $N::«real·float4»::float8
F DATE_PART(«'dow'·'isodow'·'doy'·'week'·'year'·'hour'», $E)
F DATE_PART(«'day'·'hour'·'month'», $V)
F PI()

A «EXP·LN·LOG·LOG10·CBRT·ASIN·ACOS·ATAN·RADIANS·DEGREES»($F)
A «SIN·COS·TAN·COT»(f + 0.1)
A «POW·POWER·ATAN2»($F, f)
A (f ^ k ^ 2)
A (-f ^ 2 * 2 ^ k)
A LOG(«2·10·0.5», $N)
A ($N / $N)
A DATE_PART(«'epoch'·'julian'·'second'·'milliseconds'», $G)

S ($S || $S)
S ($S || $i + $i)
S ($S || «$B·$i·$F·$D·$M·$V»)
S CONCAT($S, $B, $i, $S)
S CONCAT_WS($S, $S, $B, $S)
S «LOWER·UPPER·REVERSE·INITCAP·MD5·TRIM·LTRIM·RTRIM·BTRIM»($S)
S «LEFT·RIGHT·REPEAT»($S, $i)
S «SUBSTR·SUBSTRING»($S, $i)
S «SUBSTR·SUBSTRING»($S, $i, $i)
S SUBSTRING($S FROM $i FOR $i)
S SUBSTRING($S FOR $i)
S SUBSTRING($S FROM $R)
S TRIM(«BOTH·LEADING·TRAILING·» $S FROM $S)
S TRIM(«LEADING·LEADING FROM·FROM» $S)
S «TRIM·BTRIM·LTRIM·RTRIM»($S, $S)
S «REPLACE·TRANSLATE»($S, $S, $S)
S «LPAD·RPAD»($S, $i, $S)
S SPLIT_PART($S, $S, $i)
S CHR($i % 20 + «65·230»)
S REGEXP_REPLACE($S, $R, «'#'·'<\&>'·''»«·, 'g'·, 'gi'»)
S REGEXP_SUBSTR($S, $R)
S «E'a\tb'·E'\x41\101\u00e9'''·$$'ab$$»
S «$B·$I·$F·$D·$M·$T·$V·$U·$J»::«text·varchar»
S $S::«varchar(2)·character varying(3)·char(2)·char»::text
S TO_CHAR($E, $Y)
S TO_CHAR($T, «'HH24:MI'·'HH12 AM SS.MS'»)
S TO_CHAR($V, «'HH24:MI:SS'·'YYYY MM DD'»)
S ($J ->> «'a'·'b'»)
S ($J #>> «'{a}'·'{a,b}'·'{a,b,2}'·ARRAY['a', 'b']»)
S «JSONB_EXTRACT_PATH_TEXT($J·JSON_EXTRACT_PATH_TEXT(doc::json», 'b')
S «JSONB_TYPEOF($J)·JSON_TYPEOF(doc::json)·JSON_TYPEOF(JSON_EXTRACT_PATH(doc::json, 'a'))»

J ($J -> «'a'·'b'»)
J ($J #> «'{a}'·'{a,b}'·'{a,0}'·'{}'»)
J JSONB_EXTRACT_PATH($J, 'a', 'b')
J «TO_JSONB·TO_JSON»(«$S::text·$i·$B»)::jsonb
J «JSONB·JSON»_BUILD_ARRAY($S, $i, $B)::jsonb
J «JSONB·JSON»_BUILD_OBJECT('b', $S, 'a', $i)::jsonb

D ($D «+·-» $i)
D ($i + $D)
D $G::date
D DATE($G)
D $h::date
D DATE «'2024-02-29'·'2024-02-29 10:00'·'20240229'»
D MAKE_DATE(2024 + $i, $i % 14, $i)
D TO_DATE($m, «'YYYY-MM-DD'·'YYYY/MM'·'YYYY DD MM'·'FXYYYY-MM-DD'»)

M ($M «+·-» $V)
M ($V + $M)
M ($D «+·-» $V)
M ($D + $T)
M ($M «+·-» «INTERVAL '1 month'·INTERVAL '1' DAY·INTERVAL '1.5' HOUR·INTERVAL '1 month 2 hours'·'3 days'::interval»)
M ($M + «'1 day'·'90 minutes'»)
M $E::«timestamp·timestamp without time zone·timestamp(0)·timestamp(2)»
M $h::timestamp
M pg_catalog.timestamp($D)
M TIMESTAMP «'2024-03-31 02:30'·'2024-10-27 02:30+05'·'2024-01-01'»
M ($Z AT TIME ZONE $o)
M ($D AT TIME ZONE $o)
M TIMEZONE($o, $Z)
M ($Z AT TIME ZONE INTERVAL «'02:00'·'-08:00'»)
M DATE_TRUNC(` + units + `, $M)
M MAKE_TIMESTAMP(2024, 3, $i, $i, 30, $F)

Z ($Z «+·-» $V)
Z ($Z «+·-» $i * INTERVAL «'1 day'·'1 month'·'1 hour'·'1 day 1 hour'·'1 week'»)
Z ($Z «+·-» «INTERVAL '1 day'·INTERVAL '24 hours'·INTERVAL '1 month 1 day 1 hour'·INTERVAL '1' YEAR»)
Z $E::«timestamptz·timestamp with time zone·timestamptz(0)»
Z $h::timestamptz
Z «TIMESTAMPTZ·TIMESTAMP WITH TIME ZONE» «'2024-03-31 02:30'·'2024-10-27 02:30'·'2024-10-27 02:30+05'»
Z ($M AT TIME ZONE $o)
Z DATE_TRUNC(` + units + `, «$Z·$Z·$D»)
Z DATE_TRUNC(` + units + `, $Z, $o)
Z TO_TIMESTAMP($I % 100000 * 20000 + $N)
Z TO_TIMESTAMP($m, «'YYYY-MM-DD HH24:MI:SS.US'·'YYYY-MM-DD HH24:MI:SS.MS'·'YYYY-MM-DD HH:MI'·'YYYY MM DD HH24'»)
Z TO_TIMESTAMP(TO_CHAR($Z, 'DD.MM.YYYY HH12:MI:SS am TZH:TZM'), 'DD.MM.YYYY HH12:MI:SS am TZH:TZM')

T $G::«time·time without time zone»
T $V::time
T pg_catalog.time($G)
T ($T «+·-» $V)
T TIME «'9:05'·'23:59:59.5'»
T MAKE_TIME($i, $i, $F)

V ($V «+·-» $V)
V (-$V)
V ($V * «$i·f·price»)
V ($i * $V)
V ($V / «$i·f»)
V ($G - $G)
V ($G - $D)
V ($T - $T)
V $T::interval
V ($i || «' days'·' hours'·' mons'»)::interval
V INTERVAL «'1 day'·'1' MONTH·'-2' MINUTE·'1.5' SECOND·'1.5' DAY·'90'»
V AGE($G, $G)
V DATE_TRUNC(«'second'·'hour'·'day'·'month'·'quarter'·'year'», $V)
V MAKE_INTERVAL($i, $i, $i, $i, $i, $i, f)
V MAKE_INTERVAL(«years·months·weeks·days·hours·mins·secs» => $i)
V MAKE_INTERVAL($i, days => $i, secs => f)
`

func rules() []rule {
	all := []rule{
		{kind: 'S', ours: "$N::text", theirs: "trim_scale($1)::text", because: shortest},
		{kind: 'J', ours: "($J -> $i)", theirs: "CASE jsonb_typeof($1) WHEN 'array' THEN $1 -> $2 END", because: noArray},
		{kind: 'S', ours: "($J ->> $i)", theirs: "CASE jsonb_typeof($1) WHEN 'array' THEN $1 ->> $2 END", because: noArray},
		{kind: 'S', ours: "$Z::text", theirs: "$1::timestamp::text", because: oneType},
		{kind: 'Z', ours: "«NOW()·CURRENT_TIMESTAMP·STATEMENT_TIMESTAMP()·TRANSACTION_TIMESTAMP()·CLOCK_TIMESTAMP()»", theirs: instant, because: oneClock},
		{kind: 'Z', ours: "'now'::timestamptz", theirs: instant, because: oneClock},
		{kind: 'M', ours: "LOCALTIMESTAMP", theirs: instant + "::timestamp", because: oneClock},
		{kind: 'T', ours: "«LOCALTIME·CURRENT_TIME»", theirs: instant + "::time", because: oneClock},
		{kind: 'D', ours: "«CURRENT_DATE·'today'::date·('yesterday'::date + 1)»", theirs: instant + "::date",
			because: oneClock},
		{kind: 'V', ours: "AGE($M)", theirs: "AGE(" + instant + "::date::timestamp, $1)", because: oneClock},
	}
	for format := range strings.SplitSeq("YYYY-MM-DD|DD Mon YYYY|YYYYMMDD|FMMonth FMDD, YYYY|MM/DD/YY|IYYY-IW-ID|YYYY DDD|J|Dy DDth RM YYYY", "|") {
		all = append(all, rule{kind: 'D', ours: "TO_DATE(TO_CHAR($E, " + quote(format) + "), " + quote(format) + ")"})
	}
	for line := range strings.Lines(plainRules) {
		if line = strings.TrimSpace(line); line != "" {
			all = append(all, rule{kind: kind(line[0]), ours: line[2:]})
		}
	}
	return all
}
