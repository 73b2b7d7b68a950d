package cli

import (
	"cmp"
	"net"
	"os"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
	"github.com/spf13/pflag"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/internal/cli/connection"
	"github.com/trellis-nlp/trellis/internal/cli/service"
)

const (
	loopback     = "127.0.0.1"
	defaultPort  = 4222
	defaultStore = "trellis-store"
)

// serverFlags set up the NATS server of "trellis serve".
type serverFlags struct {
	listen, store, sync, config string
	tls                         server.TLSConfigOpts
	// credentials are those of the built-in parts. Unless a config names users, they are also what
	// the server asks of everyone else.
	credentials connection.Credentials
	listeners   service.Listeners
}

func (f *serverFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.listen, "listen", "", "`HOST:PORT` for NATS; port 0 picks a free one (default 127.0.0.1:4222)")
	f.listeners.Register(flags)
	flags.StringVar(&f.store, "store", "", "`DIR` that keeps jobs and results (default "+defaultStore+")")
	flags.StringVar(&f.sync, "sync", "", "\"always\", or the `TIME` between flushes of the store to disk (default 2m)")
	flags.StringVar(&f.config, "nats-config", "", "a NATS server configuration `FILE`, for users, permissions or a cluster")
	f.credentials.Register(flags)
	flags.StringVar(&f.tls.CertFile, "tls-cert", "", "the server's certificate `FILE`")
	flags.StringVar(&f.tls.KeyFile, "tls-key", "", "`FILE` with its key")
	flags.StringVar(&f.tls.CaFile, "tls-ca", "", "ask clients for a certificate signed by the authority in this `FILE`")
}

// options lays the flags over the configuration file.
func (f *serverFlags) options() (*server.Options, error) {
	o := &server.Options{}
	if f.config != "" {
		if err := o.ProcessConfigFile(f.config); err != nil {
			return nil, command.Usagef("--nats-config: %w", err)
		}
	}
	o.StoreDir = cmp.Or(f.store, o.StoreDir, defaultStore)
	if interval, err := time.ParseDuration(f.sync); err == nil && interval > 0 {
		o.SyncInterval, o.SyncAlways = interval, false
	} else if f.sync == "always" {
		o.SyncAlways = true
	} else if f.sync != "" {
		return nil, command.Usagef("--sync must be \"always\" or a time such as 10s, not %q", f.sync)
	}
	if f.tls.CertFile != "" || f.tls.KeyFile != "" || f.tls.CaFile != "" {
		if f.tls.CertFile == "" || f.tls.KeyFile == "" {
			return nil, command.Usagef("TLS needs both --tls-cert and --tls-key")
		}
		f.tls.Verify = f.tls.CaFile != ""
		var err error
		if o.TLSConfig, err = server.GenTLSConfig(&f.tls); err != nil {
			return nil, command.Usage(err)
		}
		o.TLSVerify = f.tls.Verify
	}
	if err := f.setUsers(o); err != nil {
		return nil, err
	}
	return o, f.setAddresses(o)
}

func hasUsers(o *server.Options) bool {
	return o.Username != "" || o.Authorization != "" || len(o.Users)+len(o.Nkeys)+len(o.TrustedOperators) > 0
}

func (f *serverFlags) setUsers(o *server.Options) error {
	switch c := f.credentials; {
	case hasUsers(o):
	case c.Creds != "":
		return command.Usagef("--creds needs a --nats-config that names its operator")
	case (c.User == "") != (c.Password == ""):
		return command.Usagef("--user and --password go together; give both")
	case c.NKey != "":
		seed, err := os.ReadFile(c.NKey)
		if err != nil {
			return command.Usagef("--nkey: %w", err)
		}
		pair, err := nkeys.ParseDecoratedUserNKey(seed)
		if err != nil {
			return command.Usagef("--nkey %s: %w", c.NKey, err)
		}
		public, err := pair.PublicKey()
		o.Nkeys = []*server.NkeyUser{{Nkey: public}}
		return err
	case c.User != "":
		o.Username, o.Password = c.User, c.Password
	default:
		o.Authorization = c.Token
	}
	return nil
}

func (f *serverFlags) setAddresses(o *server.Options) error {
	// NATS would take an empty host for every interface.
	o.Host = cmp.Or(o.Host, loopback)
	o.HTTPHost = cmp.Or(o.HTTPHost, loopback)
	for host, port := range map[*string]int{
		&o.Cluster.Host: o.Cluster.Port, &o.Gateway.Host: o.Gateway.Port, &o.LeafNode.Host: o.LeafNode.Port,
		&o.Websocket.Host: o.Websocket.Port, &o.MQTT.Host: o.MQTT.Port,
	} {
		if port != 0 {
			*host = cmp.Or(*host, loopback)
		}
	}
	address := cmp.Or(f.listen, net.JoinHostPort(o.Host, strconv.Itoa(cmp.Or(max(o.Port, 0), defaultPort))))
	authenticated := hasUsers(o) && o.NoAuthUser == "" || o.TLSVerify
	if err := f.listeners.Check("listen", address, authenticated, "add --user and --password, --token or --nkey"); err != nil {
		return err
	}
	host, portText, _ := net.SplitHostPort(address) // Check has split it
	port, err := strconv.ParseUint(portText, 10, 16)
	if err != nil {
		return command.Usagef("--listen %q has no port from 0 to 65535", address)
	}
	o.Host, o.Port = host, cmp.Or(int(port), server.RANDOM_PORT)
	return nil
}
