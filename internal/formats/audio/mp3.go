package audio

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/hajimehoshi/go-mp3"
)

// The filter banks of a decoder delay the sound by decoderDelay samples. Encoders that do not state
// their own delay mostly have usualEncoderDelay.
const decoderDelay, usualEncoderDelay = 529, 576

type mp3Decoder struct {
	feed    *mp3Feed
	library *mp3.Decoder
	raw     []byte // two channels of 16 bits, also for mono
	// The sound is the samples from first to before end, which only a summary can tell.
	at, first, end int64
}

func openMP3(source *bufio.Reader) (decoder, int, error) {
	head, _ := source.Peek(mp3HeaderSize)
	feed := &mp3Feed{frames: mp3Frames{source: source, lost: kindOf(head) != kindMP3}}
	h, frame, err := feed.frames.next()
	if err != nil {
		return nil, 0, err
	}
	if h.rate() == 8000 {
		return nil, 0, fmt.Errorf("it is MP3 at 8 kHz (MPEG 2.5), which is %w; convert it to WAV or FLAC", ErrCodec)
	}
	d := &mp3Decoder{feed: feed, raw: make([]byte, 4*h.samples()), first: decoderDelay + usualEncoderDelay, end: math.MaxInt64}
	summary, found := parseMP3Summary(h, frame)
	if !found {
		feed.add(h, frame)
	}
	if feed.promised = summary.frames; summary.delay > 0 {
		d.first = int64(decoderDelay + summary.delay)
		if summary.frames > 0 {
			d.end = int64(summary.frames)*int64(h.samples()) - int64(summary.padding-decoderDelay)
		}
	}
	if d.library, err = mp3.NewDecoder(feed); err != nil {
		return nil, 0, d.cause(err)
	}
	return d, h.rate(), nil
}

// cause returns why the library stopped.
func (d *mp3Decoder) cause(err error) error {
	if errors.Is(err, io.EOF) && d.feed.err != nil {
		return d.feed.err
	}
	return libraryError(err)
}

func (d *mp3Decoder) decode(buffer []float32) ([]float32, error) {
	n, err := d.library.Read(d.raw)
	if err != nil {
		return buffer, d.cause(err)
	}
	if d.feed.given > d.feed.promised {
		d.end = math.MaxInt64 // files were joined
	}
	for raw := d.raw[:n]; len(raw) >= 4; raw = raw[4:] {
		if d.at >= d.first && d.at < d.end {
			left, right := int16(binary.LittleEndian.Uint16(raw)), int16(binary.LittleEndian.Uint16(raw[2:]))
			buffer = append(buffer, (float32(left)+float32(right))/(2<<15))
		}
		d.at++
	}
	return buffer, nil
}

// mp3Feed gives the library whole frames and nothing else. It keeps the cause of their end in err.
type mp3Feed struct {
	frames          mp3Frames
	repacker        repacker
	pending         []byte
	given, promised int
	err             error
}

func (f *mp3Feed) add(h mp3Header, frame []byte) {
	if f.given++; needsRepacking(h) {
		f.pending = f.repacker.add(f.pending, h, frame)
	} else {
		f.pending = append(f.pending, frame...)
	}
}

func (f *mp3Feed) Read(p []byte) (int, error) {
	for len(f.pending) == 0 && f.err == nil {
		h, frame, err := f.frames.next()
		if err == nil {
			f.add(h, frame)
			continue
		}
		// Some encoders count the summary among the frames.
		if f.err = err; errors.Is(err, io.EOF) && f.given+1 < f.promised {
			f.err = io.ErrUnexpectedEOF
		}
		f.pending = f.repacker.flush(f.pending)
	}
	if len(f.pending) == 0 {
		return 0, io.EOF
	}
	n := copy(p, f.pending)
	f.pending = f.pending[n:]
	return n, nil
}
