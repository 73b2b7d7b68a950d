package train

import "github.com/spf13/cobra"

func wordsCommands() []*cobra.Command { return nil }
