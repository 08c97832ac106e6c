package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/grcfind/grcfind"
	"github.com/grcfind/grcfind/model/modelfile"
)

// product is the grcfind on trial.
type product interface {
	analyze(original []modelfile.File, output string) (written []modelfile.File, proof []byte, err error)
	verify(original, written []modelfile.File, proof []byte) bool
}

// library is the checkout.
type library struct{}

func (library) analyze(original []modelfile.File, output string) ([]modelfile.File, []byte, error) {
	m, _, err := modelfile.Decode(original...)
	if err != nil {
		return nil, nil, err
	}
	a, err := grcfind.Analyze(context.Background(), m, grcfind.Options{Effort: grcfind.EffortFull, Threads: 1, QuadraticOnly: modelfile.QuadraticOnly(output)})
	if err != nil {
		return nil, nil, err
	}
	written, err := modelfile.Encode(a.Strengthened, output)
	return written, a.Proof, err
}

func (library) verify(original, written []modelfile.File, proof []byte) bool {
	was, _, err := modelfile.Decode(original...)
	now, _, errToo := modelfile.Decode(written...)
	if err != nil || errToo != nil {
		return false
	}
	_, err = grcfind.Verify(was, now, proof)
	return err == nil
}

// program is a built grcfind, which works in a scratch folder.
type program struct{ path, folder string }

func (p program) run(files []modelfile.File, args ...string) error {
	for _, file := range files {
		if err := os.WriteFile(filepath.Join(p.folder, file.Path), file.Data, 0o600); err != nil {
			return err
		}
	}
	path, err := filepath.Abs(p.path)
	if err != nil {
		return err
	}
	command := exec.Command(path, args...)
	command.Dir = p.folder
	return command.Run()
}

func (p program) analyze(original []modelfile.File, output string) (written []modelfile.File, proof []byte, err error) {
	if err := p.run(original, "analyze", original[0].Path, "-o", output, "--effort", "full", "--quiet"); err != nil {
		return nil, nil, err
	}
	for _, path := range modelfile.Targets(output) {
		data, err := os.ReadFile(filepath.Join(p.folder, path))
		if err != nil {
			return nil, nil, err
		}
		written = append(written, modelfile.File{Path: path, Data: data})
	}
	proof, err = os.ReadFile(filepath.Join(p.folder, output+".proof.json"))
	return written, proof, err
}

// verify counts on the original and the proof that analyze has left in the folder.
func (p program) verify(original, written []modelfile.File, _ []byte) bool {
	return p.run(written, "verify", original[0].Path, written[0].Path) == nil
}
