// Package eval is "trellis eval": a command for each way of scoring.
package eval

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/trellis-nlp/trellis/internal/cli/command"
)

// Command returns "trellis eval".
func Command() *cobra.Command {
	return command.Group("eval", "Score a model against gold data", slices.Concat([]*cobra.Command{
		tokenizeCommand(),
		lemmatizeCommand(),
		parseCommand(),
		tagCommand(),
		lmCommand(),
	}, wordsCommands(), spellCommands(), sensesCommands(), logicCommands())...)
}
