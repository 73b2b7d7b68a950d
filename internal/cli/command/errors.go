// Package command holds what every Trellis command has in common: exit codes, the TRELLIS_*
// variables, and signals.
package command

import (
	"errors"
	"fmt"
)

// Exit codes.
const (
	exitOK          = 0
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// ErrReported ends a command with exit code 1 once it has itself said what failed.
var ErrReported = errors.New("some documents failed")

type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// Usage marks err as the result of a wrong call, which exits with code 2. It keeps nil as nil.
func Usage(err error) error {
	if err == nil {
		return nil
	}
	return usageError{err}
}

// Usagef is Usage(fmt.Errorf(...)). The message is one line that names the cause and the fix.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }
