package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/internal/cli/connection"
	"github.com/trellis-nlp/trellis/internal/cli/fleet"
	"github.com/trellis-nlp/trellis/internal/table"
	"github.com/trellis-nlp/trellis/messages"
	"github.com/trellis-nlp/trellis/orchestrator/client"
)

func statusCommand() *cobra.Command {
	var (
		remote fleet.Remote
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:     "status",
		Short:   "Show each stage's waiting jobs, jobs in flight, workers and failures",
		Example: "  trellis status --server nats://127.0.0.1:4222",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return remote.With(cmd.Context(), func(c *client.Client) error {
				status, err := c.Status(cmd.Context())
				if err != nil {
					return err
				}
				if asJSON {
					return writeJSON(cmd.OutOrStdout(), status)
				}
				return writeStatus(cmd.OutOrStdout(), status)
			})
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "write JSON")
	remote.Register(cmd.Flags(), connection.DefaultServer)
	return cmd
}

func writeJSON[T any](w io.Writer, value T) error {
	e := json.NewEncoder(w)
	e.SetIndent("", "  ")
	e.SetEscapeHTML(false)
	return e.Encode(value)
}

func writeStatus(w io.Writer, status messages.Status) error {
	rows := [][]string{{"stage", "pool", "waiting", "in flight", "workers", "failures", ""}}
	for _, s := range status.Stages {
		note := ""
		if s.Workers == 0 {
			note = "no worker"
		}
		rows = append(rows, []string{s.Stage, s.Pool, strconv.Itoa(s.Waiting), strconv.Itoa(s.InFlight), strconv.Itoa(s.Workers), strconv.Itoa(s.Failures), note})
	}
	if err := table.Write(w, rows); err != nil {
		return err
	}
	paused := ""
	if status.Paused {
		paused = "; admission is paused until there is room"
	}
	_, err := fmt.Fprintf(w, "\njobs: %d queued, %d running, %d refused\nstore: %v of %v%s\n",
		status.Queued, status.Running, status.Refused, command.Size(status.StoreUsed), command.Size(status.StoreLimit), paused)
	return err
}
