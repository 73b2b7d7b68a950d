// Package cli is the trellis command.
package cli

import (
	"github.com/spf13/cobra"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/internal/cli/eval"
	"github.com/trellis-nlp/trellis/internal/cli/train"
)

// Root returns the trellis command.
func Root() *cobra.Command {
	return command.Group("trellis", "Language processing as a fleet of workers on NATS",
		train.Command(),
		eval.Command(),
	)
}
