package bus

import (
	"context"
	"encoding/json"
	"strings"
	"time"

	"github.com/nats-io/nats.go/micro"
)

const (
	workerService = "trellis-worker"
	queuesKey     = "queues"
)

// Announce answers NATS service discovery for a worker that serves the queues, until stop is called.
func (b *Bus) Announce(worker string, queues []string) (stop func(), err error) {
	service, err := micro.AddService(b.Conn, micro.Config{
		Name:     workerService,
		Version:  "1.0.0", // of the protocol
		Metadata: map[string]string{"worker": worker, queuesKey: strings.Join(queues, ",")},
	})
	return func() { _ = service.Stop() }, err
}

// Workers returns the number of workers that answer for each queue.
func (b *Bus) Workers(ctx context.Context) (map[string]int, error) {
	const listenFor = 300 * time.Millisecond
	subject, err := micro.ControlSubject(micro.PingVerb, workerService, "")
	if err != nil {
		return nil, err
	}
	answers, err := b.Conn.SubscribeSync(b.Conn.NewInbox())
	if err != nil {
		return nil, err
	}
	defer func() { _ = answers.Unsubscribe() }()
	if err := b.Conn.PublishRequest(subject, answers.Subject, nil); err != nil {
		return nil, err
	}
	listen, cancel := context.WithTimeout(ctx, listenFor)
	defer cancel()
	workers := map[string]int{}
	for {
		answer, err := answers.NextMsgWithContext(listen)
		if err != nil {
			return workers, ctx.Err()
		}
		var ping micro.Ping
		if json.Unmarshal(answer.Data, &ping) == nil {
			for queue := range strings.SplitSeq(ping.Metadata[queuesKey], ",") {
				workers[queue]++
			}
		}
	}
}
