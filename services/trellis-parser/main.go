// Command trellis-parser serves the stages of the parser worker to a fleet.
package main

import (
	"os"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/internal/cli/service"
	"github.com/trellis-nlp/trellis/workers/parser"
)

func main() { os.Exit(command.Main(service.Worker("trellis-parser", parser.Stages()))) }
