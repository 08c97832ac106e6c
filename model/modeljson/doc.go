// Package modeljson reads and writes grcfind's own model format: JSON with infix expressions.
// The reader takes what people write by hand (comments, trailing commas, keys in any case, numbers in quotes) and
// refuses what is ambiguous, with its line and column. docs/formats.md describes the format.
package modeljson

// version is the newest version of the format.
const version = 1
