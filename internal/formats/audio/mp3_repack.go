package audio

import (
	"encoding/binary"
	"slices"
)

// repacker rewrites frames that the library cannot read as frames that it can, with the same sound.
// It drops a byte from padded frames at 22.05 kHz, and knows nothing of 11.025 and 12 kHz, whose
// frequency bands are those of 16 kHz. So each frame becomes an unpadded one of the greatest size.
//
// A frame's main data may start in the frames before it, so frames come out one call late.
type repacker struct {
	reservoir []byte // the end of the main data that has come in
	held      []byte // the last frame, whose spare room the next may use
	spare     int
}

// maxBorrowed is how far before its frame the main data of MPEG-2 can start.
const maxBorrowed = 255

func needsRepacking(h mp3Header) bool { return h.version() == mpeg25 || h.rate() == 22050 }

// add takes a frame, and appends the one before it to out.
func (r *repacker) add(out []byte, h mp3Header, frame []byte) []byte {
	start, end := h.sideInfo()
	if len(frame) < end {
		return out
	}
	side := slices.Clone(frame[start:end])
	begin := len(r.reservoir) - int(side[0])
	r.reservoir = append(r.reservoir, frame[end:]...)
	var data []byte
	if size := mainDataSize(side, h.channels()); begin >= 0 && begin+size <= len(r.reservoir) {
		data = slices.Clone(r.reservoir[begin : begin+size])
	} else {
		clear(side) // silence, for a frame whose data lay before the start of the file
	}
	r.reservoir = slices.Delete(r.reservoir, 0, max(0, len(r.reservoir)-maxBorrowed))

	borrowed := min(r.spare, maxBorrowed)
	side[0] = byte(borrowed)
	data = data[copy(r.held[len(r.held)-borrowed:], data):]
	out = append(out, r.held...)

	h = largestFrame(h)
	r.held = append(binary.BigEndian.AppendUint32(r.held[:0], uint32(h)), side...)
	room := make([]byte, h.frameSize()-len(r.held))
	r.spare = len(room) - copy(room, data)
	r.held = append(r.held, room...)
	return out
}

// flush appends the last frame to out.
func (r *repacker) flush(out []byte) []byte {
	out = append(out, r.held...)
	r.held, r.spare = nil, 0
	return out
}

func largestFrame(h mp3Header) mp3Header {
	const rate16000, kilobits160 = 2 << 10, 14 << 12
	if h.version() == mpeg25 {
		h = h&^(3<<10) | rate16000 | mpeg2<<19
	}
	return h&^(15<<12|paddingBit) | kilobits160 | noChecksumBit
}

// mainDataSize adds the lengths in bits that start the 63 bits which each channel has in the side
// information, after the 8 of the borrowed size and a private bit for each channel.
func mainDataSize(side []byte, channels int) int {
	bits := 0
	for channel := range channels {
		at := 8 + channels + 63*channel
		bits += int(binary.BigEndian.Uint32(side[at/8:]) << (at % 8) >> 20)
	}
	return (bits + 7) / 8
}
