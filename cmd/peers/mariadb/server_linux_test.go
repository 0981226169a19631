package mariadb

import "syscall"

// tiedToTest makes the server die with a test that crashes or is killed.
func tiedToTest() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
