package certificate

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/abacsym/abacsym/internal/evidence/trace"
	"github.com/abacsym/abacsym/internal/policy/model"
)

const (
	// MaxSize is the size of the largest certificate, in bytes.
	MaxSize = 512 << 20

	// Two bytes of JSON can become a hundred in memory, so the size alone is no limit.
	maxItems  = 5_000_000
	maxFields = 20_000_000

	// maxReplayBits limits the sets of the subjects that a trace keeps in memory.
	maxReplayBits int64 = 8 << 30
)

// ErrTooLarge is wrapped by the error for a certificate that is past a limit.
var ErrTooLarge = errors.New("the certificate is too large")

var errTooLong = fmt.Errorf("%w: it may have at most %d MiB", ErrTooLarge, MaxSize>>20)

// readAll reads at most one byte more than the limit, and nothing of a file that is known to be longer.
func readAll(r io.Reader) ([]byte, error) {
	var data bytes.Buffer
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			if info.Size() > MaxSize {
				return nil, errTooLong
			}
			data.Grow(int(info.Size()) + bytes.MinRead)
		}
	}
	_, err := data.ReadFrom(io.LimitReader(r, MaxSize+1))
	return data.Bytes(), err
}

// checkSize measures JSON without parsing it. Every member of a list or an object follows a bracket
// or a comma, and a colon shows that it was a field and not a list item.
func checkSize[T string | []byte](data T) error {
	if len(data) > MaxSize {
		return errTooLong
	}
	items, fields := 0, 0
	for i := 0; i < len(data) && items <= maxItems && fields <= maxFields; i++ {
		switch data[i] {
		case '"':
			for i++; i < len(data) && data[i] != '"'; i++ {
				if data[i] == '\\' {
					i++
				}
			}
		case '[', '{', ',':
			items++
		case ':':
			items, fields = items-1, fields+1
		}
	}
	if items > maxItems || fields > maxFields {
		return fmt.Errorf("%w: it may have at most %d list items and %d fields", ErrTooLarge, maxItems, maxFields)
	}
	return nil
}

// checkReplaySize bounds the memory of a replay, in which a step of a few bytes can create a subject
// with large sets.
func checkReplaySize(p *model.Policy, attack *trace.Trace) error {
	subjects := map[string]bool{}
	for _, step := range attack.Steps {
		subjects[step.Target] = true
	}
	const valueBits = 256 // a model.Value without the words of its set
	var bits int64
	for _, attr := range p.SubjectAttrs {
		bits += valueBits
		if attr.IsSet {
			bits += int64(attr.Scope.Len())
		}
	}
	if int64(len(subjects))*bits > maxReplayBits {
		return fmt.Errorf("%w: the subjects of its trace may take at most %d GiB", ErrTooLarge, maxReplayBits>>33)
	}
	return nil
}
