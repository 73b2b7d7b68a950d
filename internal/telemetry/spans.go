// Package telemetry is OpenTelemetry for Trellis: one trace for each job, carried from hop to hop
// in NATS headers. Spans hold names, ids and counts, and never a user's text.
package telemetry

import (
	"context"
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	semconv "go.opentelemetry.io/otel/semconv/v1.37.0"
	"go.opentelemetry.io/otel/trace"

	"github.com/trellis-nlp/trellis/messages"
)

// Attributes of Trellis's own.
const (
	Pipeline  = attribute.Key("trellis.pipeline")
	Node      = attribute.Key("trellis.node")
	Stage     = attribute.Key("trellis.stage")
	Documents = attribute.Key("trellis.documents")
	Failed    = attribute.Key("trellis.documents.failed")
	Retries   = attribute.Key("trellis.retries")

	namespaceKey = attribute.Key("trellis.namespace")
	waitKey      = attribute.Key("trellis.wait_ms")
)

var system = semconv.MessagingSystemKey.String("nats")

func tracer() trace.Tracer { return otel.Tracer("github.com/trellis-nlp/trellis") }

// Inject writes the span of ctx into a message's headers.
func Inject(ctx context.Context, headers propagation.TextMapCarrier) {
	propagation.TraceContext{}.Inject(ctx, headers)
}

// Send starts the span of a client that publishes a job: the root of its trace, unless ctx has a span.
func Send(ctx context.Context, subject string) (context.Context, trace.Span) {
	return tracer().Start(ctx, "send "+subject, trace.WithSpanKind(trace.SpanKindProducer), trace.WithAttributes(
		system, semconv.MessagingOperationName("send"), semconv.MessagingOperationTypeSend, semconv.MessagingDestinationName(subject)))
}

// Hop is a message that has come out of a queue.
type Hop struct {
	Operation   string // "admit", "process" or "join"
	Destination string // the subject, with nothing in it that differs from job to job
	Queued      time.Time
	Parent      propagation.TextMapCarrier
	Links       []propagation.TextMapCarrier // the other branches of a join
}

// Process starts the span of the work on a hop. The time in the queue lies before the span, and is
// an attribute of it.
func Process(ctx context.Context, hop Hop) (context.Context, trace.Span) {
	links := make([]trace.Link, len(hop.Links))
	for i, branch := range hop.Links {
		links[i] = trace.LinkFromContext(propagation.TraceContext{}.Extract(ctx, branch))
	}
	waited := max(0, time.Since(hop.Queued))
	return tracer().Start(propagation.TraceContext{}.Extract(ctx, hop.Parent), hop.Operation+" "+hop.Destination,
		trace.WithSpanKind(trace.SpanKindConsumer), trace.WithLinks(links...), trace.WithAttributes(
			system, semconv.MessagingOperationName(hop.Operation), semconv.MessagingOperationTypeProcess,
			semconv.MessagingDestinationName(hop.Destination), waitKey.Float64(waited.Seconds()*1000)))
}

// SetJob says which job a span is of.
func SetJob(span trace.Span, namespace, job string) {
	span.SetAttributes(namespaceKey.String(namespace), semconv.MessagingMessageConversationID(job))
}

// Fail marks a span with the kind of a failure. Its cause may quote the text, and is left out.
func Fail(span trace.Span, kind messages.FailureKind) {
	span.SetAttributes(semconv.ErrorTypeKey.String(string(kind)))
	span.SetStatus(codes.Error, string(kind))
}

// TraceID returns the id of the trace that ctx is in, or "".
func TraceID(ctx context.Context) string {
	if span := trace.SpanContextFromContext(ctx); span.IsValid() {
		return span.TraceID().String()
	}
	return ""
}
