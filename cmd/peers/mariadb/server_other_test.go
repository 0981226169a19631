//go:build !linux

package mariadb

import "syscall"

func tiedToTest() *syscall.SysProcAttr { return nil }
