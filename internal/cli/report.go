package cli

import (
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/trellis-nlp/trellis/internal/cli/command"
	"github.com/trellis-nlp/trellis/messages"
)

// report is what a command says on standard error while it works: failures, warnings and progress.
type report struct {
	mu       sync.Mutex
	failures int
	warned   map[messages.Warning]bool
	started  time.Time
	bar      *progressbar.ProgressBar
}

func newReport() *report { return &report{warned: map[messages.Warning]bool{}, started: time.Now()} }

func (r *report) sayf(format string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.bar != nil {
		_ = r.bar.Clear()
	}
	command.Sayf(os.Stderr, "trellis: "+format, args...)
}

func (r *report) failf(format string, args ...any) {
	r.sayf(format, args...)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.failures++
}

// document reports a failure, and each warning the first time that it is met.
func (r *report) document(doc *messages.Document) {
	const mostWarnings = 20 // the JSON output has them all
	if doc.Failure != nil {
		r.failf("%s: %v", doc.ID, doc.Failure)
	}
	for _, w := range doc.Warnings {
		if !r.warned[w] && len(r.warned) < mostWarnings {
			r.warned[w] = true
			r.sayf("%s: warning from %s: %s", doc.ID, w.Stage, w.Message)
		}
	}
}

// progress draws a bar on a terminal, once the work has gone on long enough to need one.
func (r *report) progress(read, total int64) {
	const delay = 500 * time.Millisecond
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.bar == nil {
		if time.Since(r.started) < delay || !isTerminal(os.Stderr) {
			return
		}
		if total == 0 {
			total = -1
		}
		r.bar = progressbar.NewOptions64(total, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionShowBytes(true),
			progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(),
			progressbar.OptionSetSpinnerChangeInterval(0))
	}
	_ = r.bar.Set64(read)
}

// close takes the bar away, and returns command.ErrReported if anything failed.
func (r *report) close() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.bar != nil {
		_ = r.bar.Finish()
		r.bar = nil
	}
	if r.failures > 0 {
		return command.ErrReported
	}
	return nil
}
