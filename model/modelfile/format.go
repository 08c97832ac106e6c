package modelfile

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/grcfind/grcfind/model"
	"github.com/grcfind/grcfind/model/baron"
	"github.com/grcfind/grcfind/model/gams"
	"github.com/grcfind/grcfind/model/lpfile"
	"github.com/grcfind/grcfind/model/modeljson"
	"github.com/grcfind/grcfind/model/mps"
	"github.com/grcfind/grcfind/model/osil"
)

// format is one kind of file. The .nl format, which has three files, has neither function.
type format struct {
	extension string
	decode    func([]byte) (*model.Model, error)
	encode    func(*model.Model) ([]byte, error)
}

const nlExtension, gamsExtension = ".nl", ".gms"

var formats = []format{
	{".json", modeljson.Decode, modeljson.Encode},
	{extension: nlExtension},
	{gamsExtension, gams.Decode, gams.Encode},
	{".lp", lpfile.Decode, lpfile.Encode},
	{".mps", mps.Decode, mps.Encode},
	{".osil", osil.Decode, nil},
	{".bar", nil, baron.Encode},
}

func (f format) readable() bool { return f.decode != nil || f.extension == nlExtension }

func formatOf(path string) (format, error) {
	var known []string
	for _, f := range formats {
		if extensionOf(path) == f.extension {
			return f, nil
		}
		known = append(known, f.extension)
	}
	return format{}, fmt.Errorf("%s: unknown format; the name must end in one of %s, and then perhaps .gz",
		path, strings.Join(known, ", "))
}

// CanRead reports whether the path's extension names a format that Read takes.
func CanRead(path string) bool {
	f, err := formatOf(path)
	return err == nil && f.readable()
}

// CheckOutput returns the error that Encode would give for the path's extension, before any work is done.
func CheckOutput(path string) error {
	f, err := formatOf(path)
	if err == nil && f.encode == nil && f.extension != nlExtension {
		return fmt.Errorf("%s: %s files can be read but not written; write .nl or .gms", path, f.extension)
	}
	return err
}

// extensionOf returns the extension that names a file's format, in lower case.
func extensionOf(path string) string { return strings.ToLower(filepath.Ext(unzippedPath(path))) }

func stem(path string) string {
	path = unzippedPath(path)
	return strings.TrimSuffix(path, filepath.Ext(path))
}

// QuadraticOnly reports whether the format that path names holds, for every solver, only linear and quadratic rows.
func QuadraticOnly(path string) bool {
	return extensionOf(path) == ".lp" || extensionOf(path) == ".mps"
}
