package row

import (
	"reflect"
	"slices"
	"strings"

	"github.com/wherec/wherec/planner/value"
)

// This file finds the fields that lie within fields. It follows only the paths that a predicate
// names, since a type may hold itself.

// Nest returns fields with those added that the dotted paths may mean, and their siblings.
func Nest(fields []Field, paths []string) []Field {
	n := nest{fields: fields, byName: map[string][]int{}, opened: map[string]bool{}}
	for i, f := range fields {
		n.byName[strings.ToLower(f.Name)] = append(n.byName[strings.ToLower(f.Name)], i)
	}
	for _, path := range paths {
		n.follow(strings.SplitN(path, ".", maxPath))
	}
	return n.fields
}

// maxPath is the most parts that a path may have.
const maxPath = 64

type nest struct {
	fields []Field
	byName map[string][]int // in lower case
	opened map[string]bool  // the structs whose fields have been added, and the keys that have been
}

func (n *nest) follow(parts []string) {
	for depth := 1; depth < len(parts); depth++ {
		for _, i := range n.byName[strings.ToLower(strings.Join(parts[:depth], "."))] {
			switch outer := n.fields[i]; {
			case outer.kind >= dynamic && outer.goType.Kind() == reflect.Struct:
				n.openStruct(outer)
			case outer.isKeyed():
				n.addKey(outer, parts[depth])
			}
		}
	}
}

// isKeyed reports whether only a row can tell what lies within the field.
func (f *Field) isKeyed() bool {
	t := f.goType
	return t.Kind() == reflect.Interface || t.Kind() == reflect.Map && t.Key().Kind() == reflect.String
}

func (n *nest) openStruct(outer Field) {
	if n.opened[outer.Name] {
		return
	}
	n.opened[outer.Name] = true
	for _, f := range fieldsAt(outer.goType, Field{pointers: outer.pointers, offset: outer.offset}) {
		f.Name = outer.Name + "." + f.Name
		n.add(f)
	}
}

func (n *nest) addKey(outer Field, key string) {
	f := outer
	f.Name, f.kind, f.path, f.depth = outer.Name+"."+key, dynamic, key, outer.depth+1
	f.Type, f.Loose, f.untyped = value.Null, true, true
	switch {
	case outer.holder == atKey:
		f.holder = inMap
	case outer.holder == inMap && f.pointers == nil && f.depth == 1:
		f.holder = atKey
	}
	if f.depth > 1 {
		f.path = outer.path + "." + key
	}
	if t := outer.goType; t.Kind() == reflect.Map && f.depth == 1 {
		var element Field
		element.settle(t.Elem())
		if element.kind < dynamic && element.valuer == nil {
			f.Type, f.Loose, f.untyped = element.Type, false, false
		}
	}
	if !n.opened[f.Name] {
		n.opened[f.Name] = true
		n.add(f)
	}
}

// add leaves out a field whose path another has as its name.
func (n *nest) add(f Field) {
	name := strings.ToLower(f.Name)
	if !slices.ContainsFunc(n.byName[name], func(i int) bool { return n.fields[i].Name == f.Name }) {
		n.byName[name], n.fields = append(n.byName[name], len(n.fields)), append(n.fields, f)
	}
}
