package grcfind

import (
	"github.com/grcfind/grcfind/discovery"
	"github.com/grcfind/grcfind/model"
)

// Status says how an analysis or a search ended.
type Status string

// The statuses.
const (
	StatusOK         Status = "ok"
	StatusOptimal    Status = "optimal"
	StatusInfeasible Status = "infeasible"
	StatusUnbounded  Status = "unbounded"
	StatusTimeLimit  Status = "time_limit"
	StatusNodeLimit  Status = "node_limit"
	// StatusInterrupted means that the caller's context was cancelled, as by Ctrl-C.
	StatusInterrupted Status = "interrupted"
	// StatusStalled means that a search can go no further, although no limit was reached. Its Reason says why.
	StatusStalled Status = "stalled"
)

// ResultVersion is the version of the JSON form of Analysis and Solution.
const ResultVersion = 1

// Analysis is the result of Analyze or Suggest. Values are in the model's own sense; nil means no finite value.
type Analysis struct {
	Version   int       `json:"version"`
	Model     string    `json:"model"`
	Sense     string    `json:"sense"` // "min" or "max"
	Status    Status    `json:"status"`
	RootBound RootBound `json:"root_bound"`
	// Best is the objective value of the best feasible point found.
	Best *float64 `json:"best"`
	// Start is that point by variable name, if it is better than the model's own start. Strengthened starts from it.
	Start map[string]float64 `json:"start,omitempty"`
	// GapClosed is the share of the distance from RootBound.Before to Best that the kept rows close.
	GapClosed *float64 `json:"gap_closed"`
	// GainUnknown reports that a limit cut short the relaxation without rows, or the test of some kept rows.
	GainUnknown bool          `json:"gain_unknown,omitempty"`
	Variables   []NewVariable `json:"variables"`
	Constraints []Candidate   `json:"constraints"`
	// Omitted counts the dropped candidates that Constraints leaves out.
	Omitted int `json:"omitted"`
	// Families gives each family's part in the gain, in the order in which they were tested.
	Families []FamilyGain `json:"families"`
	// Diagnosis says where the bound is weak, if Analyze leaves a gap.
	Diagnosis *Diagnosis `json:"diagnosis,omitempty"`
	// Conflict says why the model is infeasible.
	Conflict *Conflict `json:"conflict,omitempty"`
	// Unproved names the rules that matched but whose conclusion could not be proved.
	Unproved     []string `json:"unproved"`
	Warnings     []string `json:"warnings"`
	Seconds      float64  `json:"seconds"`
	ProofSeconds float64  `json:"proof_seconds"`
	// Statistics is set when Options.Statistics is.
	Statistics *Statistics `json:"statistics,omitempty"`

	// Original is the model that was analysed.
	Original *model.Model `json:"-"`
	// Names holds the variables of Candidate.Row and NewVariable.Expr: those of Original, then the added ones.
	Names []string `json:"-"`
	// Networks holds those that the rows describe, for a drawing.
	Networks []discovery.Network `json:"-"`
	// Strengthened is Original with the kept rows and their variables appended. Suggest leaves it nil.
	Strengthened *model.Model `json:"-"`
	// Proof is the certificate for Strengthened, as the content of a proof file.
	Proof []byte `json:"-"`
}

// RootBound holds the root relaxation's bound without and with the kept rows. Before is nil if its relaxation was not
// solved to the end.
type RootBound struct {
	Before *float64 `json:"before"`
	After  *float64 `json:"after"`
}

// The parts of an analysis, as package discovery describes them.
type (
	Candidate    = discovery.Candidate
	NewVariable  = discovery.NewVariable
	FamilyGain   = discovery.FamilyGain
	Diagnosis    = discovery.Diagnosis
	IntegerShare = discovery.IntegerShare
	Narrowing    = discovery.Narrowing
	WeakTerm     = discovery.WeakTerm
	NearMiss     = discovery.NearMiss
)
