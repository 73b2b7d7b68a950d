package eval

import (
	"github.com/spf13/cobra"

	"github.com/trellis-nlp/trellis/internal/cli/retrieval"
)

func sensesCommands() []*cobra.Command {
	return []*cobra.Command{sensesCommand(), retrieval.EvalSearchCommand(), retrieval.EvalClusterCommand()}
}
