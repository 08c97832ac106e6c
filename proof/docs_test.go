package proof_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/grcfind/grcfind/proof"
)

// The page says what the checker trusts, so it must not fall behind.
func TestDocsListEveryIdentity(t *testing.T) {
	page, err := os.ReadFile("../docs/proofs.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, identity := range proof.Identities() {
		line := fmt.Sprintf("| `%s` | `%s == %s`", identity.Name, identity.Left, identity.Right)
		if !strings.Contains(string(page), line) {
			t.Errorf("docs/proofs.md lacks the line %s |", line)
		}
	}
}

func TestTheListOfFamilyStepsIsClosed(t *testing.T) {
	source, err := os.ReadFile("families.go")
	if err != nil {
		t.Fatal(err)
	}
	const want = `Kind = "part", Kind = "downhill", Kind = "log-mean"`
	if got := strings.Join(regexp.MustCompile(`Kind = ".*"`).FindAllString(string(source), -1), ", "); got != want {
		t.Errorf("families.go declares %s; argue a new law with the general steps", got)
	}
}
