// Package workers defines a stage, and serves stages from NATS. A stage is made with New, called
// as a plain library with Open, and served to a fleet with Serve.
package workers
