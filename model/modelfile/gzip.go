package modelfile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"path/filepath"
	"strings"
)

const gzipExtension = ".gz"

// unzippedPath returns path without the extension .gz.
func unzippedPath(path string) string {
	if extension := filepath.Ext(path); strings.EqualFold(extension, gzipExtension) {
		return strings.TrimSuffix(path, extension)
	}
	return path
}

// unzip unpacks data if gzip packed it, whatever the file's name. Browsers unpack a download and leave its name.
func unzip(data []byte) ([]byte, error) {
	if !bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		return data, nil
	}
	reader, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = readAll(reader)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot unpack the gzip data: %w", err)
	}
	return data, nil
}

func zip(data []byte) []byte {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, _ = writer.Write(data) // writing to memory cannot fail
	_ = writer.Close()
	return packed.Bytes()
}
