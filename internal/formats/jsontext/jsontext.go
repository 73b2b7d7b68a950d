// Package jsontext does the two things with JSON that encoding/json does not: it takes an object apart
// in order, and appends a string without allocating.
package jsontext

import (
	"bytes"
	"encoding/json"
	"errors"
	"unicode/utf8"

	"github.com/trellis-nlp/trellis/messages"
)

// Compact checks that data is one JSON value in UTF-8, and returns a copy with no space between its parts.
func Compact(data []byte) (json.RawMessage, error) {
	if !utf8.Valid(data) {
		return nil, errors.New("it is not UTF-8")
	}
	compact := bytes.NewBuffer(make([]byte, 0, len(data)))
	err := json.Compact(compact, data)
	return compact.Bytes(), err
}

// Fields returns the fields of a compact object in order, and whether value is an object.
func Fields(value json.RawMessage) ([]messages.Field, bool) {
	if len(value) == 0 || value[0] != '{' {
		return nil, false
	}
	fields := make([]messages.Field, 0, 8)
	for rest := value[1:]; len(rest) > 1; {
		colon := valueEnd(rest)
		name, _ := String(rest[:colon])
		end := colon + 1 + valueEnd(rest[colon+1:])
		fields, rest = append(fields, messages.Field{Name: name, Value: rest[colon+1 : end : end]}), rest[end+1:]
	}
	return fields, true
}

// Items returns the items of a compact array, and whether value is an array.
func Items(value json.RawMessage) ([]json.RawMessage, bool) {
	if len(value) == 0 || value[0] != '[' {
		return nil, false
	}
	var items []json.RawMessage
	for rest := value[1:]; len(rest) > 1; {
		end := valueEnd(rest)
		items, rest = append(items, rest[:end:end]), rest[end+1:]
	}
	return items, true
}

// valueEnd returns the length of the valid value that data starts with.
func valueEnd(data []byte) int {
	depth, inString := 0, false
	for i := 0; i < len(data); i++ {
		switch b := data[i]; {
		case b == '"':
			inString = !inString
		case b == '\\':
			i++
		case inString:
		case b == '{' || b == '[':
			depth++
		case depth == 0 && (b == ',' || b == ':' || b == '}' || b == ']'):
			return i
		case b == '}' || b == ']':
			depth--
		}
	}
	return len(data)
}

// String returns the text of a valid value, and whether it is a string.
func String(value json.RawMessage) (string, bool) {
	if len(value) == 0 || value[0] != '"' {
		return "", false
	}
	if bytes.IndexByte(value, '\\') < 0 {
		return string(value[1 : len(value)-1]), true
	}
	var s string
	err := json.Unmarshal(value, &s)
	return s, err == nil
}

// Text returns the text of a string, and any other value as it is written.
func Text(value json.RawMessage) string {
	if s, ok := String(value); ok {
		return s
	}
	return string(value)
}

// IsNumber reports whether a valid value is a number.
func IsNumber(value json.RawMessage) bool {
	return len(value) > 0 && (value[0] == '-' || value[0] >= '0' && value[0] <= '9')
}

// AppendString appends s in quotes.
func AppendString(dst []byte, s string) []byte {
	return append(AppendEscaped(append(dst, '"'), s), '"')
}

// AppendEscaped appends s as the inside of a string. It escapes all that any tool takes for a line
// end, and writes U+FFFD for each byte that is not UTF-8.
func AppendEscaped(dst []byte, s string) []byte {
	const hex = "0123456789abcdef"
	copied := 0
	for i := 0; i < len(s); {
		char, size := rune(s[i]), 1
		if char >= ' ' && char < utf8.RuneSelf && char != '"' && char != '\\' {
			i++
			continue
		}
		if char >= utf8.RuneSelf {
			char, size = utf8.DecodeRuneInString(s[i:])
			if size > 1 && char != '\u0085' && char != '\u2028' && char != '\u2029' {
				i += size
				continue
			}
		}
		dst = append(dst, s[copied:i]...)
		switch char {
		case '"', '\\':
			dst = append(dst, '\\', byte(char))
		case '\n':
			dst = append(dst, `\n`...)
		case '\t':
			dst = append(dst, `\t`...)
		case utf8.RuneError:
			dst = utf8.AppendRune(dst, char)
		default:
			dst = append(dst, '\\', 'u', hex[char>>12], hex[char>>8&15], hex[char>>4&15], hex[char&15])
		}
		i += size
		copied = i
	}
	return append(dst, s[copied:]...)
}
