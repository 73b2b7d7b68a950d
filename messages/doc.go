// Package messages is the wire contract of Trellis: documents and their layers, the jobs, tasks
// and results that carry them, the declarations of stages, the subjects they travel on, and the
// msgpack codec. docs/protocol.md describes the same things for other languages.
package messages
