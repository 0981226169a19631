//go:build !linux

package job

import "github.com/wherec/wherec/exec/column"

func makeRoom([]column.Source) (release func()) { return func() {} }
