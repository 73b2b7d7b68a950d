package bus

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/trellis-nlp/trellis/messages"
)

// Queue is a durable consumer that any number of processes pull from.
type Queue struct {
	Stream, Name, Filter string
}

// The orchestrator's queues.
var (
	AdmitQueue = Queue{Jobs, "admit", AllJobs}
	JoinQueue  = Queue{State, "join", AllJoins}
)

// WorkQueue is the queue of one pool of a stage. Its name is STAGE~POOL.
func WorkQueue(stage, pool string) Queue {
	return Queue{Work, stage + "~" + pool, messages.WorkSubject(stage, pool)}
}

// SplitWorkQueue returns the stage and the pool of a work queue's name.
func SplitWorkQueue(name string) (stage, pool string) {
	stage, pool, _ = strings.Cut(name, "~")
	return stage, pool
}

// InFlight returns the number of tasks that workers hold, by the name of their queue.
func (b *Bus) InFlight(ctx context.Context) (map[string]int, error) {
	stream, err := b.js.Stream(ctx, Work)
	if err != nil {
		return nil, err
	}
	held := map[string]int{}
	list := stream.ListConsumers(ctx)
	for info := range list.Info() {
		held[info.Name] = info.NumAckPending
	}
	return held, list.Err()
}

// Handler deals with one message. Returning nil acknowledges it; an error hands it back to the queue.
type Handler func(ctx context.Context, d *Delivery) error

// Consumer pulls from a queue.
type Consumer struct {
	bus      *Bus
	queue    Queue
	log      *slog.Logger
	consumer jetstream.Consumer
	ackWait  time.Duration
}

// Open makes the queue unless it exists, and waits for an orchestrator to have made its stream.
func (b *Bus) Open(ctx context.Context, queue Queue, log *slog.Logger) (*Consumer, error) {
	c := &Consumer{bus: b, queue: queue, log: log.With("queue", queue.Name)}
	var said sync.Once
	again := func(err error) bool {
		missing := errors.Is(err, jetstream.ErrStreamNotFound)
		if missing {
			said.Do(func() { c.log.Warn("waiting for an orchestrator to create the streams") })
		}
		return missing || forming(err)
	}
	return c, Retry(ctx, again, func() (err error) {
		c.consumer, c.ackWait, err = b.createConsumer(ctx, queue)
		return b.explain(err)
	})
}

func (b *Bus) createConsumer(ctx context.Context, queue Queue) (jetstream.Consumer, time.Duration, error) {
	const (
		usualAckWait = 10 * time.Second
		unlimited    = -1
		maxPulls     = 1 << 16
	)
	stream, err := b.js.Stream(ctx, queue.Stream)
	if err != nil {
		return nil, 0, err
	}
	ackWait, err := time.ParseDuration(stream.CachedInfo().Config.Metadata[ackWaitKey])
	if err != nil {
		ackWait = usualAckWait
	}
	// With a MaxDeliver, NATS would leave a message unseen in the stream; handlers count for themselves.
	consumer, err := stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: queue.Name, FilterSubject: queue.Filter, AckPolicy: jetstream.AckExplicitPolicy, AckWait: ackWait,
		MaxDeliver: unlimited, MaxAckPending: unlimited, MaxWaiting: maxPulls,
	})
	return consumer, ackWait, err
}

// Run handles up to slots messages at a time until ctx ends. It then pulls no more, and gives
// those in hand the time drain to finish before their contexts end too.
func (c *Consumer) Run(ctx context.Context, slots int, drain time.Duration, handle Handler) error {
	work, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	run := &consumption{Consumer: c, stopping: ctx, busy: make(chan struct{}, slots), paused: make(chan struct{}, maxPaused)}
	var handlers sync.WaitGroup
	err := run.pull(func(msg jetstream.Msg) { handlers.Go(func() { run.deliver(work, msg, handle) }) })
	defer time.AfterFunc(drain, abandon).Stop()
	handlers.Wait()
	return err
}

// consumption is one call of Run.
type consumption struct {
	*Consumer
	stopping context.Context
	busy     chan struct{} // a token for each slot that is taken, or promised to a pull
	paused   chan struct{} // a token for each delivery that has lent out its slot
}

// pull asks for only as many messages as there are free slots, because AckWait runs while a
// message waits in the client.
func (c *consumption) pull(start func(jetstream.Msg)) error {
	const (
		pullTime   = 2 * time.Second
		checkEvery = 15 // empty pulls, after which the queue is made again in case it was deleted
	)
	ctx, consumer := c.stopping, c.consumer
	for empty := 0; ; {
		free := c.takeFreeSlots()
		if free == 0 {
			return nil
		}
		pull, cancel := context.WithTimeout(ctx, pullTime)
		batch, err := consumer.Fetch(free, jetstream.FetchContext(pull))
		if err == nil {
			for msg := range batch.Messages() {
				free, empty = free-1, 0
				start(msg)
			}
			err = batch.Error()
		}
		cancel()
		for range free {
			<-c.busy
		}
		if c.bus.Conn.IsClosed() && ctx.Err() == nil {
			return errors.Join(nats.ErrConnectionClosed, c.bus.Conn.LastError())
		}
		failed := err != nil && !errors.Is(err, context.DeadlineExceeded)
		if empty++; (failed || empty%checkEvery == 0) && Sleep(ctx, 50*time.Millisecond) == nil {
			if again, _, err := c.bus.createConsumer(ctx, c.queue); err == nil {
				consumer = again
			}
		}
	}
}

// takeFreeSlots waits for one slot and takes all that are free. It returns 0 once Run is stopping.
func (c *consumption) takeFreeSlots() int {
	if c.stopping.Err() != nil {
		return 0
	}
	select {
	case c.busy <- struct{}{}:
	case <-c.stopping.Done():
		return 0
	}
	for taken := 1; ; taken++ {
		select {
		case c.busy <- struct{}{}:
		default:
			return taken
		}
	}
}
