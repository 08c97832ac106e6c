package target

import (
	"os"
	"path/filepath"
	"testing"
)

func TestASolverIsKnownByItsProgram(t *testing.T) {
	for program, want := range map[string]string{
		"scip": "scip", "/opt/ipopt/SCIP-10.1.exe": "scip", "knitroampl": "knitro", "run_ipopt.sh": "ipopt",
		"/opt/scip/solver": "", "scipy": "",
	} {
		if got := Recognize(program).Name; got != want {
			t.Errorf("%s: got %q, want %q", program, got, want)
		}
	}
	program, link := filepath.Join(t.TempDir(), "bonmin"), filepath.Join(t.TempDir(), "default")
	if err := os.WriteFile(program, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(program, link); err != nil {
		t.Skip(err)
	}
	if !Recognize(link).Local {
		t.Error("the link was not followed")
	}
}
