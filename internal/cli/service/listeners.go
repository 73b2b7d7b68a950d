package service

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/pflag"

	"github.com/trellis-nlp/trellis/internal/cli/command"
)

// Listeners are the flags about a service's own ports.
type Listeners struct {
	http                 string
	allowUnauthenticated bool
}

// Register adds the flags.
func (l *Listeners) Register(flags *pflag.FlagSet) {
	flags.StringVar(&l.http, "http", "", "`ADDRESS` at which to answer /healthz and /readyz, such as 127.0.0.1:8080")
	flags.BoolVar(&l.allowUnauthenticated, "allow-unauthenticated", false, "listen beyond loopback with no credentials, open to anyone who can reach the port")
}

// Check refuses an address beyond loopback, unless the listener asks for credentials or the user
// has said that it need not.
func (l *Listeners) Check(flag, address string, authenticated bool, fix string) error {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return command.Usagef("--%s %q is not HOST:PORT", flag, address)
	}
	if host == "localhost" || net.ParseIP(host).IsLoopback() || authenticated || l.allowUnauthenticated {
		return nil
	}
	return command.Usagef("--%s %s is open to other machines with no credentials; %s, or say --allow-unauthenticated", flag, address, fix)
}

// Health answers a supervisor's checks.
type Health struct {
	server http.Server
	conn   atomic.Pointer[nats.Conn]
}

// StartHealth listens if --http was given. /healthz says that the process runs; /readyz that it is
// connected and takes work, which ends with ctx.
func (l *Listeners) StartHealth(ctx context.Context) (*Health, error) {
	h := &Health{}
	if l.http == "" {
		return h, nil
	}
	if err := l.Check("http", l.http, false, "use 127.0.0.1"); err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", l.http)
	if err != nil {
		return nil, fmt.Errorf("%w; choose another address with --http", err)
	}
	routes := http.NewServeMux()
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	routes.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		if conn := h.conn.Load(); conn == nil || !conn.IsConnected() || ctx.Err() != nil {
			http.Error(w, "not ready", http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	h.server.Handler, h.server.ReadTimeout = routes, 10*time.Second
	go func() { _ = h.server.Serve(listener) }() // returns when closed
	return h, nil
}

// SetReady says that the service takes work, for as long as conn is up.
func (h *Health) SetReady(conn *nats.Conn) { h.conn.Store(conn) }

// Close stops listening.
func (h *Health) Close() { _ = h.server.Close() }
