package train

import "github.com/spf13/cobra"

func spellCommands() []*cobra.Command { return []*cobra.Command{spellCommand(), segmentCommand()} }
