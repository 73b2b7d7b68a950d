// Command trellis-morphology serves the stages of the morphology worker to a fleet.
package main

import (
	"os"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/internal/cli/service"
	"github.com/trellis-nlp/trellis/workers/morphology"
)

func main() { os.Exit(command.Main(service.Worker("trellis-morphology", morphology.Stages()))) }
