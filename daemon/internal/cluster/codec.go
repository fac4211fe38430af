package cluster

import (
	"bytes"
	"compress/flate"
	"encoding/json"
	"io"
)

// A message is JSON, or if that is large a zero byte and then the JSON deflated. A server takes 1 MiB
// by default, and a path on a large ring is longer than that until it is compressed.
const compressFrom, maxMessage = 16 << 10, 256 << 20

func encode[T any](value T) []byte {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err) // the API's types always encode
	}
	if len(data) < compressFrom {
		return data
	}
	packed := bytes.NewBuffer([]byte{0})
	w, _ := flate.NewWriter(packed, flate.DefaultCompression) // the level is valid, and a buffer takes all
	_, _ = w.Write(data)
	_ = w.Close()
	return packed.Bytes()
}

func decode[T any](message []byte) (value T, err error) {
	if packed, ok := bytes.CutPrefix(message, []byte{0}); ok {
		err = json.NewDecoder(io.LimitReader(flate.NewReader(bytes.NewReader(packed)), maxMessage)).Decode(&value)
		return value, err
	}
	err = json.Unmarshal(message, &value)
	return value, err
}
