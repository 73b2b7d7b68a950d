package eval

import "github.com/spf13/cobra"

func sensesCommands() []*cobra.Command { return nil }
