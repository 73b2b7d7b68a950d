package audio

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"log"
	"sync"

	"github.com/mewkiz/flac"
)

type flacDecoder struct {
	stream *flac.Stream
	read   uint64
}

func openFLAC(source *bufio.Reader) (decoder, int, error) {
	stream, err := flac.New(source)
	if err != nil {
		return nil, 0, libraryError(err)
	}
	if bits := stream.Info.BitsPerSample; bits > 24 {
		return nil, 0, fmt.Errorf("it is FLAC with %d bits to a sample, which is %w; save it with 24, or as WAV", bits, ErrCodec)
	}
	if rate := stream.Info.SampleRate; rate == 24_000 || rate == 176_400 {
		quietFLAC()
	}
	return &flacDecoder{stream: stream}, int(stream.Info.SampleRate), nil
}

// libraryError takes whatever a library says, but for the end of the input, as damage.
func libraryError(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return io.ErrUnexpectedEOF
	}
	return damaged(err.Error())
}

func (d *flacDecoder) decode(buffer []float32) ([]float32, error) {
	// A stream that was written to a pipe has a total of 0. Tags may follow the last frame of others.
	total := d.stream.Info.NSamples
	if total > 0 && d.read >= total {
		return buffer, io.EOF
	}
	frame, err := d.stream.Next()
	if total == 0 && errors.Is(err, io.EOF) {
		return buffer, io.EOF
	}
	if err == nil {
		frame.BitsPerSample = cmp.Or(frame.BitsPerSample, d.stream.Info.BitsPerSample)
		err = frame.Parse()
	}
	if err != nil {
		return buffer, libraryError(err)
	}
	scale := 1 / float32(len(frame.Subframes)<<(frame.BitsPerSample-1))
	for i := range int(frame.BlockSize) {
		var sum int64
		for _, channel := range frame.Subframes {
			sum += int64(channel.Samples[i])
		}
		buffer = append(buffer, max(-1, min(float32(sum)*scale, 1)))
	}
	d.read += uint64(frame.BlockSize)
	return buffer, nil
}

// quietFLAC stops the library from logging, for every frame at two of the rates, a plea for test files.
var quietFLAC = sync.OnceFunc(func() { log.SetOutput(withoutPleas{log.Writer()}) })

type withoutPleas struct{ io.Writer }

func (w withoutPleas) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte("The flac library test cases")) {
		return len(line), nil
	}
	return w.Writer.Write(line)
}
