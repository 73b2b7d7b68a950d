package workers_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/trellis-nlp/trellis/messages"
	"github.com/trellis-nlp/trellis/orchestrator"
	"github.com/trellis-nlp/trellis/orchestrator/client"
	"github.com/trellis-nlp/trellis/workers"
	"github.com/trellis-nlp/trellis/workers/morphology"
)

var long = messages.Column[bool]{Name: "long", Unit: messages.PerWord}

type longOptions struct {
	Letters int `option:"letters" default:"7" min:"1" help:"the letters that make a word long"`
}

// longWords is a whole stage: what it needs and gives, and one function that does the work.
var longWords = workers.New(messages.Declaration{
	Name:  "long",
	Scope: messages.ScopeSentence,
	Needs: messages.Layers(messages.TokensLayer),
	Gives: messages.Layers(long.Name),
}, func(_ *workers.Setup, options longOptions) (workers.Process, error) {
	return func(_ context.Context, call *workers.Call) error {
		sentences, _, err := call.View.Sentences()
		if err != nil {
			return err
		}
		var values []bool
		for _, sentence := range sentences {
			for _, form := range sentence.Forms {
				values = append(values, len([]rune(form)) >= options.Letters)
			}
		}
		return long.Set(call.View, values)
	}, nil
})

// A stage of one's own joins a fleet with Serve, and any pipeline can then name it.
func Example() {
	conn, stop := startFleet()
	defer stop()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()

	ready := make(chan struct{})
	go func() {
		config := workers.Config{Stages: []workers.Stage{morphology.Tokenize(), longWords}, Ready: func() { close(ready) }}
		check(workers.Serve(ctx, conn, config))
	}()
	<-ready

	c, err := client.New(conn, "")
	check(err)
	request := messages.Request{Definition: "stages: {tokenize: {}, long: {after: [tokenize], with: {letters: 6}}}"}
	result, err := c.Do(ctx, request, messages.NewDocument("1", "The otters cracked open several clams."))
	check(err)
	fmt.Println(long.Get(result.Documents[0].Main()))
	// Output: [false true true false true false false] <nil>
}

// Stages also work as a plain library, with no NATS.
func ExampleOpen() {
	doc := messages.NewDocument("1", "It's raining. Take a coat.")
	tokenize, err := workers.Open(morphology.Tokenize(), workers.Setup{})
	check(err)
	check(tokenize.Run(context.Background(), &doc))
	sentences, _, err := doc.Main().Sentences()
	check(err)
	for _, sentence := range sentences {
		fmt.Println(strings.Join(sentence.Forms, "|"))
	}
	// Output:
	// It|'s|raining|.
	// Take|a|coat|.
}

// startFleet stands for "trellis serve --workers none".
func startFleet() (conn *nats.Conn, stop func()) {
	store, err := os.MkdirTemp("", "example")
	check(err)
	s, err := server.NewServer(&server.Options{DontListen: true, JetStream: true, StoreDir: store, NoSigs: true})
	check(err)
	s.Start()
	conn, err = nats.Connect("", nats.InProcessServer(s))
	check(err)
	ctx, cancel := context.WithCancel(context.Background())
	ready := make(chan struct{})
	go func() {
		check(orchestrator.Serve(ctx, conn, orchestrator.Config{MaxStore: 64 << 20, Ready: func() { close(ready) }}))
	}()
	<-ready
	return conn, func() {
		cancel()
		conn.Close()
		s.Shutdown()
		check(os.RemoveAll(store))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
