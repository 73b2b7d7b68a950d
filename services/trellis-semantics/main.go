// Command trellis-semantics serves the stages of the semantics worker to a fleet.
package main

import (
	"os"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/internal/cli/service"
	"github.com/trellis-nlp/trellis/workers/semantics"
)

func main() { os.Exit(command.Main(service.Worker("trellis-semantics", semantics.Stages()))) }
