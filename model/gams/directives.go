package gams

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model/internal/naming"
)

// harmless are the dollar control options that shape only the listing, or that relax a check.
var harmless = naming.Words(`title stitle remark hidden eject lines double single stars log label
	offlisting onlisting offdigit ondigit offsymxref onsymxref offsymlist onsymlist offuellist onuellist offuelxref
	onuelxref offupper onupper offempty onempty offinclude oninclude offdollar ondollar offwarning onwarning offeps oneps`)

var (
	macro      = regexp.MustCompile(`%[\w.]+%`)
	ifSet      = regexp.MustCompile(`(?i)^(not\s+)?set(?:global|local)?\s+(\w+)\s+(.*)`)
	ifEqual    = regexp.MustCompile(`(?i)^(not\s+)?('[^']*'|"[^"]*"|[^\s=]+)\s*==\s*('[^']*'|"[^"]*"|\S+)\s+(.*)`)
	ifVersion  = regexp.MustCompile(`(?i)^(not\s+)?gamsversion\s+\d+\s+(.*)`)
	blockStart = regexp.MustCompile(`^\$\s*(\w+)\s*`)
)

// maxConditions limits how many $if may guard one line.
const maxConditions = 8

// directive carries out the dollar control line at the cursor. Where a condition holds, it leaves the cursor on
// the statement that the condition guards.
func (s *scanner) directive() {
	start := s.Pos
	line := s.TakeLine()
	for range maxConditions {
		head := blockStart.FindStringSubmatch(line)
		if head == nil {
			s.Pos -= len(line)
			if s.Pos == start {
				break
			}
			return
		}
		word, rest := strings.ToLower(head[1]), line[len(head[0]):]
		if word != "if" && word != "ifi" {
			s.command(start, word, strings.TrimSpace(rest))
			return
		}
		line = s.guarded(start, rest, word == "ifi")
	}
	s.FailAt(start, "cannot read this dollar control line")
}

func (s *scanner) command(start int, word, rest string) {
	switch word {
	case "set", "setglobal", "setlocal":
		name, value, _ := strings.Cut(rest, " ")
		s.macros[strings.ToLower(name)] = s.expand(start, strings.TrimSpace(value))
		s.standing = append(s.standing, "$"+word+" "+rest)
	case "ontext":
		s.skipTo(start, "$offtext")
	case "goto":
		s.skipTo(start, "$label "+rest)
	case "oneolcom":
		s.lineComment, s.standing = cmp.Or(s.lineComment, "!!"), append(s.standing, "$onEolCom")
	case "eolcom":
		s.lineComment, s.standing = rest, append(s.standing, "$eolCom "+rest)
	case "maxcol":
		s.checkWidth(start, rest)
	default:
		if !harmless[word] {
			s.FailAt(start, "$%.20s is not supported; %s", word, convertAdvice)
		}
	}
}

// checkWidth refuses a file of which $maxCol would hide a part.
func (s *scanner) checkWidth(start int, width string) {
	limit, _ := strconv.Atoi(width)
	if s.hasWidth {
		s.FailAt(start, "a second $maxCol is not supported")
	}
	s.hasWidth = true
	for line := range strings.Lines(s.Rest()) {
		if len(strings.TrimRight(line, " \t\n")) > limit && line[0] != '*' {
			s.FailAt(start, "$maxCol would cut a line short")
		}
	}
}

func (s *scanner) skipTo(start int, line string) {
	for !s.AtEnd() {
		s.Pos++
		if strings.EqualFold(strings.Join(strings.Fields(s.TakeLine()), " "), line) {
			return
		}
	}
	s.FailAt(start, "no %.40q follows", line)
}

// guarded returns what a condition guards if it holds, and "" otherwise. No macro is set but by the file itself.
func (s *scanner) guarded(start int, text string, ignoreCase bool) string {
	var holds bool
	var parts []string
	if parts = ifSet.FindStringSubmatch(text); parts != nil {
		_, holds = s.macros[strings.ToLower(parts[2])]
	} else if parts = ifEqual.FindStringSubmatch(text); parts != nil {
		left, right := s.expand(start, parts[2]), s.expand(start, parts[3])
		holds = left == right || ignoreCase && strings.EqualFold(left, right)
	} else if parts = ifVersion.FindStringSubmatch(text); parts != nil {
		holds = true
	} else {
		s.FailAt(start, "cannot decide this condition; %s", convertAdvice)
		return ""
	}
	if negated := parts[1] != ""; holds == negated {
		return ""
	}
	return parts[len(parts)-1]
}

// maxMacroLength stops macros that are made of each other from doubling without end.
const maxMacroLength = 1024

// userParameter matches the parameters that GAMS leaves empty unless its command line sets them.
var userParameter = regexp.MustCompile(`^gams\.u(ser)?[1-5]$`)

// expand replaces the macros in a text. As in GAMS, one that is not set stays as it is.
func (s *scanner) expand(start int, text string) string {
	length := 0
	return macro.ReplaceAllStringFunc(strings.Trim(text, `'"`), func(written string) string {
		name := strings.ToLower(strings.Trim(written, "%"))
		value, set := s.macros[name]
		switch length += len(value); {
		case length > maxMacroLength:
			s.FailAt(start, "the macros here are longer than the limit of %d characters", maxMacroLength)
		case set || userParameter.MatchString(name):
			return value
		case strings.Contains(name, "."):
			s.FailAt(start, "only GAMS knows %.40s; %s", written, convertAdvice)
		}
		return written
	})
}
