package eval

import "github.com/spf13/cobra"

func logicCommands() []*cobra.Command { return []*cobra.Command{entailCommand()} }
