package messages

import (
	"fmt"
	"strings"
)

const maxNameLength = 64

// CheckName reports whether name can name a pipeline, node, stage, pool, namespace or model. Names
// become parts of subjects and paths, so they are letters, digits, "-" and "_" only. what says in
// the error which of these it is.
func CheckName(what, name string) error {
	if name == "" || len(name) > maxNameLength || name[0] == '-' || name[0] == '_' ||
		strings.ContainsFunc(name, func(r rune) bool { return !isNameChar(r) }) {
		return fmt.Errorf("%.80q cannot name a %s; use 1 to %d letters, digits, - and _, starting with a letter or digit", name, what, maxNameLength)
	}
	return nil
}

func isNameChar(r rune) bool {
	return r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' || r == '-' || r == '_'
}
