// Command trellis runs pipelines, in one process or on a fleet, and trains and scores models.
package main

import (
	"os"

	"github.com/trellis-nlp/trellis/internal/cli"
	"github.com/trellis-nlp/trellis/internal/cli/command"
)

func main() { os.Exit(command.Main(cli.Root())) }
