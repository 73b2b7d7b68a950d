package train

import "github.com/spf13/cobra"

func logicCommands() []*cobra.Command { return []*cobra.Command{entailCommand()} }
