package main

import (
	"testing"

	"github.com/grcfind/grcfind/model"
)

func TestNoForgeryIsAccepted(t *testing.T) {
	found := hunt(verify, 1, 2000)
	for reason, files := range found.forgeries {
		t.Errorf("%s:\n%s", reason, files[0])
	}
	if found.failed > 0 {
		t.Errorf("%d models were not analysed", found.failed)
	}
	for _, extension := range extensions {
		if found.accepted[extension] == 0 {
			t.Errorf("no harmless mutation of %s was accepted, so the oracle had nothing to judge", extension)
		}
	}
}

// gullible accepts whatever can be read.
func gullible(_, _ *model.Model, _ []byte) bool { return true }

func TestTheOracleSeesForgeries(t *testing.T) {
	found := hunt(gullible, 1, 1500)
	for _, reason := range []string{
		"a point lost to a row", "a point lost to a domain", "a needed row marked redundant", "another objective",
		"a point lost to an SOS set",
	} {
		if len(found.forgeries[reason]) == 0 {
			t.Errorf("it never saw %s", reason)
		}
	}
}
