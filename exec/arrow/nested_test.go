package arrow_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"

	wherearrow "github.com/wherec/wherec/exec/arrow"
)

func field(name string, dt arrow.DataType) arrow.Field {
	return arrow.Field{Name: name, Type: dt, Nullable: true}
}

// Each case is tried alone and two structs deep, repeated past one piece and sliced at an odd offset.
func TestBinariesListsAndNulls(t *testing.T) {
	const bytes, lists = `"YWI=", null, "/wA=", "YWI="`, `[1, 2], null, [2, null], [3, 4]`
	fixed, binary := &arrow.FixedSizeBinaryType{ByteWidth: 2}, arrow.BinaryTypes
	for _, c := range []struct {
		types       []arrow.DataType
		rows, where string
		want        []int
	}{
		{[]arrow.DataType{int8s, arrow.PrimitiveTypes.Float32}, `1, null, 3, 1`, "@ = 1", []int{0, 3}},
		{[]arrow.DataType{texts, labels, binary.StringView}, `"a", null, "b", "a"`, "@ > 'a' OR @ IS NULL", []int{1, 2}},
		{[]arrow.DataType{
			binary.Binary, binary.LargeBinary, binary.BinaryView, fixed,
			&arrow.DictionaryType{IndexType: int8s, ValueType: binary.Binary},
			&arrow.DictionaryType{IndexType: int64s, ValueType: fixed},
		}, bytes, "@ = 'ab'", []int{0, 3}},
		{[]arrow.DataType{
			arrow.ListOf(int8s), arrow.LargeListOf(arrow.PrimitiveTypes.Float64), arrow.FixedSizeListOf(2, int64s),
		}, lists, "2 = ANY(@) AND CARDINALITY(@) = 2 OR @ IS NULL", []int{0, 1, 2}},
		{[]arrow.DataType{arrow.ListOf(labels)}, `["a", "["], [], null, ["b"]`, "'[' <> ALL(@)", []int{1, 3}},
		{[]arrow.DataType{arrow.ListOf(texts)}, `["A"], [], null, ["b"]`, "'a' COLLATE NOCASE = ANY(@)", []int{0}},
		{[]arrow.DataType{arrow.ListOf(int8s)}, lists, "4 = ANY(COALESCE(@, '{4}'))", []int{1, 3}},
		{
			[]arrow.DataType{arrow.ListOf(arrow.StructOf(field("n", int8s)))},
			`[{"n": 1}], [], null, [null]`, "CARDINALITY(@) = 1", []int{0, 3},
		},
		{[]arrow.DataType{arrow.ListViewOf(int8s), arrow.ListOf(int8s)}, lists, "@ IS NULL", []int{1}},
		{[]arrow.DataType{arrow.FixedWidthTypes.Duration_s}, `1, null, 0, 1`, "@ IS NOT NULL", []int{0, 2, 3}},
	} {
		for _, dt := range c.types {
			const repeats, skipped = 2100, 4*3 + 1
			var want []int
			for i := range 4*repeats - skipped {
				if slices.Contains(c.want, (i+skipped)%4) {
					want = append(want, i)
				}
			}
			x := fromJSON(t, memory.DefaultAllocator, dt, "["+strings.Repeat(c.rows+",", repeats-1)+c.rows+"]")
			for path, a := range map[string]arrow.Array{
				"x":     array.NewSlice(x, skipped, int64(x.Len())),
				"x.f.f": inStruct(inStruct(array.NewSlice(x, 2, int64(x.Len())), 5, nil), skipped-7, nil),
			} {
				if got := passing(t, strings.ReplaceAll(c.where, "@", path), recordOf(a)); !slices.Equal(got, want) {
					t.Errorf("%s on %s as %s: got %.9s…, want %.9s…", c.where, dt, path, fmt.Sprint(got), fmt.Sprint(want))
				}
			}
		}
	}
}

// inStruct returns a struct whose field f is a, without its first rows.
func inStruct(a arrow.Array, skipped int, valid *memory.Buffer) arrow.Array {
	return array.MakeFromData(array.NewData(arrow.StructOf(field("f", a.DataType())), a.Len()-skipped,
		[]*memory.Buffer{valid}, []arrow.ArrayData{a.Data()}, array.UnknownNullCount, skipped))
}

func TestAFieldIsNullUnderANullStruct(t *testing.T) {
	numbers := fromJSON(t, memory.DefaultAllocator, int8s, "[7, 7, 7, null, 7, 7]")
	record := recordOf(inStruct(inStruct(numbers, 0, bufferOf[int8](0b111011)), 1, bufferOf[int8](0b101111)))
	for where, want := range map[string][]int{
		"x.f.f = 7": {0, 4}, "x.f.f IS NULL": {1, 2, 3}, "x.f IS NULL": {1, 3}, "x IS NULL": {3},
	} {
		if got := passing(t, where, record); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", where, got, want)
		}
	}
}

func TestNullsThatNoBitmapShows(t *testing.T) {
	members := []arrow.Field{field("n", int8s), field("s", texts)}
	for rows, types := range map[string][]arrow.DataType{
		`["a", "a", null, "b"]`: {arrow.RunEndEncodedOf(arrow.PrimitiveTypes.Int32, texts)},
		`[[0, 1], [1, "a"], [1, null], [0, 2]]`: {
			arrow.SparseUnionOf(members, []arrow.UnionTypeCode{0, 1}), arrow.DenseUnionOf(members, []arrow.UnionTypeCode{0, 1}),
		},
	} {
		for _, dt := range types {
			record := recordOf(array.NewSlice(fromJSON(t, memory.DefaultAllocator, dt, rows), 1, 4))
			if got := passing(t, "x IS NULL", record); !slices.Equal(got, []int{1}) {
				t.Errorf("%s: got %v", dt, got)
			}
		}
	}
}

func TestMalformedNesting(t *testing.T) {
	elements := []arrow.ArrayData{two(int8s, nil, bufferOf[int8](1, 2))}
	nested := func(dt arrow.DataType, rows int, children []arrow.ArrayData, buffers ...*memory.Buffer) *array.Data {
		return array.NewData(dt, rows, append([]*memory.Buffer{nil}, buffers...), children, 0, 0)
	}
	list, holder := arrow.ListOf(int8s), arrow.StructOf(field("f", int8s))
	for _, c := range []struct {
		data        *array.Data
		where, want string
	}{
		{nested(list, 2, elements, bufferOf[int32](0, 1)), "1 = ANY(x)", "too few offsets"},
		{nested(list, 2, elements, bufferOf[int32](0, 1, 3)), "1 = ANY(x)", "list in row 1"},
		{nested(arrow.FixedSizeListOf(2, int8s), 2, elements), "1 = ANY(x)", "list in row 1"},
		{nested(arrow.ListOf(texts), 2, elements, bufferOf[int32](0, 1, 2)), "'a' = ANY(x)", "no elements of its type"},
		{nested(holder, 3, elements), "x.f = 1", "but 3 are needed"},
		{nested(holder, 2, nil), "x.f = 1", "missing from its struct"},
		{two(&arrow.FixedSizeBinaryType{ByteWidth: 2}, nil, bufferOf[int8](1, 2, 3)), "x = ''", "too short"},
	} {
		record := recordOf(raw{data: c.data})
		if _, err := compile(t, c.where, record).Mask(nil, record); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.data.DataType(), err, c.want)
		}
	}
}

func TestBooleansAreReleased(t *testing.T) {
	mem := memory.NewCheckedAllocator(memory.DefaultAllocator)
	defer mem.AssertSize(t, 0)
	for rows, want := range map[string]string{"[]": "[]", "[1, null, 3]": "[false false true]"} {
		record := recordOf(fromJSON(t, memory.DefaultAllocator, int8s, rows))
		passes, err := compile(t, "x > 1", record).Booleans(mem, record)
		if err != nil || passes.String() != want {
			t.Fatalf("got %v, %v; want %s", passes, err, want)
		}
		passes.Release()
	}
	if _, err := new(wherearrow.Filter).Booleans(mem, nil); err == nil {
		t.Error("the zero Filter runs")
	}
}
