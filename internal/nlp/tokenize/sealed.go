package tokenize

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Every matcher here either takes what it reads or reads a bounded stretch, which keeps the scan linear.
const (
	longestMailbox = 64
	longestHost    = 255
)

// matchSealed measures the URL, address, tag, file name, version, date or emoticon that s starts with, if any.
func matchSealed(s string, previous rune) (length int, sealed kind) {
	if length = matchEmoticon(s, previous); length > 0 {
		return length, face
	}
	if isAlphanumeric(previous) {
		return 0, outside
	}
	for _, match := range [...]func(string) int{matchEmail, matchURL, matchHandle, matchFileName, matchVersion} {
		if length = match(s); length > 0 {
			return length, address
		}
	}
	if length = matchDate(s); length > 0 && previous != '-' && previous != '/' {
		return length, number
	}
	return 0, outside
}

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}

func head(s string, n int) string { return s[:min(len(s), n)] }

func startsAlphanumeric(s string) bool {
	r, _ := utf8.DecodeRuneInString(s)
	return isAlphanumeric(r)
}

// commonDomains end a host that has neither a scheme nor "www.". Those that are also words, such as
// "it" and "in", are left out, since people drop the space after a full stop.
var commonDomains = strings.Fields("com org net edu gov mil info biz io dev app ai co uk ca au nz de fr nl ch eu ru jp cn br tv ly")

func matchURL(s string) int {
	const longestScheme = 12
	scheme := span(head(s, longestScheme), isASCIILetter)
	start := 0
	switch {
	case scheme > 0 && strings.HasPrefix(s[scheme:], "://"):
		start = scheme + len("://")
	case hasPrefixFold(s, "www.") && startsAlphanumeric(s[len("www."):]):
		start = len("www.")
	case hasPrefixFold(s, "mailto:") && matchEmail(s[len("mailto:"):]) > 0:
		start = len("mailto:")
	default:
		start = matchHost(s)
		domain := s[strings.LastIndexByte(s[:start], '.')+1 : start]
		if !containsFold(commonDomains, domain) {
			return 0
		}
		rest := s[start:]
		if strings.HasPrefix(rest, "@") {
			return 0
		}
		if hasPort := len(rest) > 1 && rest[0] == ':' && isDigit(rune(rest[1])); !hasPort && !strings.HasPrefix(rest, "/") {
			return start
		}
	}
	return start + matchPath(s[start:])
}

// matchPath measures the rest of a URL. It leaves out final punctuation, and a bracket that the URL
// did not open.
func matchPath(s string) int {
	end, depth := 0, 0
	for i, r := range s {
		switch k := kindOf(r); {
		case r == '(' || r == '[':
			depth++
		case (r == ')' || r == ']') && depth > 0:
			depth, end = depth-1, i+1
		case isAlphanumeric(r) || strings.ContainsRune("/=_#%+~&$@", r):
			end = i + utf8.RuneLen(r)
		case k == ideograph && strings.Contains(head(s, min(i, longestHost)), "/"):
			end = i + utf8.RuneLen(r)
		case !strings.ContainsRune(".,;:!?-*'|", r):
			return end
		}
	}
	return end
}

// matchHost measures two or more labels with dots between them.
func matchHost(s string) int {
	s = head(s, longestHost)
	end, labels := 0, 0
	for at := 0; startsAlphanumeric(s[at:]); at = end + 1 {
		label := s[at : at+span(s[at:], func(r rune) bool { return r == '-' || isAlphanumeric(r) })]
		label, _, _ = strings.Cut(label, "--")
		end, labels = at+len(strings.TrimRight(label, "-")), labels+1
		if end == len(s) || s[end] != '.' {
			break
		}
	}
	if labels < 2 {
		return 0
	}
	return end
}

func matchEmail(s string) int {
	at := strings.IndexByte(head(s, longestMailbox+1), '@')
	inMailbox := func(r rune) bool { return isAlphanumeric(r) || strings.ContainsRune("._%+-'", r) }
	if at < 1 || !startsAlphanumeric(s) || span(s[:at], inMailbox) < at || strings.Contains(strings.TrimRight(s[:at], "."), "..") {
		return 0
	}
	if host := matchHost(s[at+1:]); host > 0 {
		return at + 1 + host
	}
	return 0
}

// matchHandle measures a #tag or an @name. "#1" and "@5" are a symbol and a number.
func matchHandle(s string) int {
	if s[0] != '#' && s[0] != '@' {
		return 0
	}
	name := s[1 : 1+span(s[1:], func(r rune) bool { return r == '_' || isAlphanumeric(r) })]
	if span(name, isDigit) == len(name) {
		return 0
	}
	end := 1 + len(name)
	if host := matchURL(s[1:]); s[0] == '@' && host > len(name) {
		return 1 + host
	}
	if s[0] == '@' && strings.HasPrefix(s[end:], "@") { // a name on a server, as in the fediverse
		if host := matchHost(s[end+1:]); host > 0 {
			end += 1 + host
		}
	}
	return end
}

// matchVersion measures "v1.2", "1.2.3-rc.1" or "10.0.0.1:80".
func matchVersion(s string) int {
	s = head(s, longestHost)
	start, dotsNeeded := 0, 2
	if s[0]|0x20 == 'v' {
		start, dotsNeeded = 1, 1
	}
	end := start + span(s[start:], isDigit)
	if end == start {
		return 0
	}
	for end+1 < len(s) && s[end] == '.' && isDigit(rune(s[end+1])) {
		end += 1 + span(s[end+1:], isDigit)
		dotsNeeded--
	}
	if dotsNeeded > 0 {
		return 0
	}
	for {
		end += span(s[end:], isAlphanumeric)
		if end+1 >= len(s) || !strings.ContainsRune("-+.:/", rune(s[end])) || !continuesVersion(s[end+1:]) {
			return end
		}
		end++
	}
}

func continuesVersion(s string) bool {
	label := s[:span(s, isASCIILetter)]
	return isDigit(rune(s[0])) || containsFold([]string{"alpha", "beta", "rc", "dev", "pre", "build", "snapshot"}, label)
}

var fileTypes = strings.Fields("pdf doc docx xls xlsx ppt pptx txt rtf csv htm html xml json yaml jpg jpeg png gif svg mp3 mp4 wav zip gz exe py js")

func matchFileName(s string) int {
	s = head(s, longestMailbox)
	name := strings.TrimRight(s[:span(s, func(r rune) bool { return isAlphanumeric(r) || strings.ContainsRune("._-#", r) })], "._-#")
	dot := strings.LastIndexByte(name, '.')
	if dot < 1 || !startsAlphanumeric(name) || strings.Contains(name, "..") || strings.Contains(name, "--") || !containsFold(fileTypes, name[dot+1:]) {
		return 0
	}
	return len(name)
}

// matchDate measures "3/4/2021" or "2021-03-04".
func matchDate(s string) int {
	const longestDate = len("2021-03-04")
	s = head(s, longestDate+2)
	first := span(s, isDigit)
	if first == 0 || first == len(s) || !(s[first] == '/' && first != 3 && first <= 4 || s[first] == '-' && first == 4) {
		return 0
	}
	second := first + 1 + span(s[first+1:], isDigit)
	if second == first+1 || second > first+3 || second == len(s) || s[second] != s[first] {
		return 0
	}
	end := second + 1 + span(s[second+1:], isDigit)
	if end == second+1 || end > longestDate || startsAlphanumeric(strings.TrimPrefix(s[end:], s[first:first+1])) {
		return 0
	}
	return end
}

func containsFold(list []string, s string) bool {
	return slices.ContainsFunc(list, func(item string) bool { return len(item) == len(s) && strings.EqualFold(item, s) })
}
