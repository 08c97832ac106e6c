// Package rules loads rule files, finds where their patterns fit a model, and proves the rows that they derive.
//
// A rule is data: patterns, guards, and the rows that follow (docs/writing-rules.md). It is not trusted. For each match
// the package searches for the multipliers, and a row is returned only as a fact that a [proof.Ledger] has checked.
package rules

//go:generate go run ./internal/catalogue/generate ../docs/rules.md
