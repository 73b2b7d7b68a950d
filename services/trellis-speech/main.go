// Command trellis-speech serves the stages of the speech worker to a fleet.
package main

import (
	"os"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/internal/cli/service"
	"github.com/trellis-nlp/trellis/workers/speech"
)

func main() { os.Exit(command.Main(service.Worker("trellis-speech", speech.Stages()))) }
