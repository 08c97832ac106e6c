package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// mutate applies one to three mutations to the text of a file.
func mutate(r *rand.Rand, extension, text string) string {
	for range pick(r, 1, 1, 1, 2, 3) {
		text = pick(r, changeNumber, changeWord, dropTerm, moveLines, insert, rename)(r, extension, text)
	}
	return text
}

var (
	number = regexp.MustCompile(`\d+(\.\d+)?(e[-+]?\d+)?`)
	word   = regexp.MustCompile(`[A-Za-z_]\w*|[<>=]=|=[ELGN]=|[-+*/]`)
	term   = regexp.MustCompile(` [-+] (\w+[*/])*\w+(\([^()]*\))?( [a-z]\w*)?`)
)

// replaceOne replaces a random match of a pattern.
func replaceOne(r *rand.Rand, pattern *regexp.Regexp, text string, with func(match string) string) string {
	matches := pattern.FindAllStringIndex(text, -1)
	if matches == nil {
		return text
	}
	at := pick(r, matches...)
	return text[:at[0]] + with(text[at[0]:at[1]]) + text[at[1]:]
}

func changeNumber(r *rand.Rand, _, text string) string {
	return replaceOne(r, number, text, func(old string) string {
		return pick(r, "0", "1", "2", "3", "0.5", "1e20", "1e30", "-"+old, old+"0", old+"e-30", old+"e25")
	})
}

func changeWord(r *rand.Rand, _, text string) string {
	words := append(word.FindAllString(text, -1), "", "<=", ">=", "=N=")
	return replaceOne(r, word, text, func(string) string { return pick(r, words...) })
}

func dropTerm(r *rand.Rand, _, text string) string {
	return replaceOne(r, term, text, func(old string) string { return pick(r, "", "", old+old, old+" + 0*log(x)") })
}

// moveLines deletes a line, copies it or moves it.
func moveLines(r *rand.Rand, _, text string) string {
	lines := slices.Collect(strings.Lines(text))
	if len(lines) == 0 {
		return text
	}
	from, kind := r.IntN(len(lines)), r.IntN(3)
	line := lines[from]
	if kind != 0 {
		lines = slices.Delete(lines, from, from+1)
	}
	if kind != 1 {
		lines = slices.Insert(lines, r.IntN(len(lines)+1), line)
	}
	return strings.Join(lines, "")
}

// insertions lists, for each format, what may follow a match of a pattern.
var insertions = map[string][]struct {
	after *regexp.Regexp
	texts []string
}{
	".json": {
		{regexp.MustCompile(`"expr": "[^"]*"`), []string{`, "redundant": true`, `, "if": "on == 1"`}},
		{regexp.MustCompile(`"constraints": \[`), []string{
			`"1e30*x <= 1e20",`, `"x <= 1",`, `{"expr": "log(y)", "free": true},`,
		}},
		{regexp.MustCompile(`"name": "[xyz]"`), []string{`, "type": "integer"`, `, "start": 1`}},
	},
	".nl": {{regexp.MustCompile(`\n[CO]\d.*\n`), []string{"o16\n", "o0\no2\nn0\no39\nv0\n", "o0\nn0\n"}}},
	".gms": {{regexp.MustCompile(`;\n`), []string{
		"x.fx = 1;\n", "y.prior = inf;\n", "$goto skip\n", "$ontext\n$offtext\n", "Positive Variable z;\n",
		"$if a == A x.up = 1;\n", "y.l = 1;\n",
	}}},
	".lp": {{regexp.MustCompile(`\n`), []string{
		"User Cuts\n", "Lazy Constraints\n", "Semis\n x\n", "Binaries\n y\n", " big: 1e30 x <= 1e20\n", " on = 1 ->",
		" x free\n", "\\",
		"SOS\n more: S1 :: x:1 z:2\n",
	}}},
	".mps": {{regexp.MustCompile(`\n`), []string{
		"USERCUTS\n", "LAZYCONS\n", "RANGES\n R curve 1\n", " N  first\n", "OBJSENSE MIN\n",
		"INDICATORS\n IF line on 1\n", "*",
	}}},
}

func insert(r *rand.Rand, extension, text string) string {
	choice := pick(r, insertions[extension]...)
	return replaceOne(r, choice.after, text, func(match string) string { return match + pick(r, choice.texts...) })
}

// rename swaps two variables by the comments that restore names, and in all lines but perhaps one.
func rename(r *rand.Rand, extension, text string) string {
	mark := map[string]string{".gms": "*", ".lp": `\`, ".mps": "*"}[extension]
	if mark == "" {
		return changeWord(r, extension, text)
	}
	order, lines := r.Perm(3), slices.Collect(strings.Lines(text))
	a, b, spared := names[order[0]], names[order[1]], r.IntN(len(lines)+1)
	swapped := func(w string) string { return cmp.Or(map[string]string{a: b, b: a}[w], w) }
	for i, line := range lines {
		if i != spared {
			lines[i] = word.ReplaceAllStringFunc(line, swapped)
		}
	}
	comments := fmt.Sprintf("%[1]s grcfind: variable %[2]s %[3]q\n%[1]s grcfind: variable %[3]s %[2]q\n", mark, a, b)
	return comments + strings.Join(lines, "")
}
