package train

import "github.com/spf13/cobra"

func sensesCommands() []*cobra.Command { return []*cobra.Command{sensesCommand()} }
