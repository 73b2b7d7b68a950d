// Command trellis-tagger serves the stages of the tagger worker to a fleet.
package main

import (
	"os"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/internal/cli/service"
	"github.com/trellis-nlp/trellis/workers/tagger"
)

func main() { os.Exit(command.Main(service.Worker("trellis-tagger", tagger.Stages()))) }
