package modelfile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"path/filepath"
	"strings"
)

const gzipExtension = ".gz"

// Beyond a small file, packing may shrink a model by maxRatio at most. Real ones shrink 3 to 20 times.
const maxRatio, smallFile = 100, 1 << 20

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
		limit := max(smallFile, maxRatio*int64(len(data)))
		if data, err = readAll(io.LimitReader(reader, limit+1)); int64(len(data)) > limit {
			return nil, fmt.Errorf("the file unpacks to more than the limit of %d times its size", maxRatio)
		}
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
