package certificate

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/abacsym/abacsym/internal/evidence/obligation"
	"github.com/abacsym/abacsym/internal/policy/textfile"
)

// ErrMalformed is wrapped by the error for a file that is not a whole certificate, or in which another
// JSON reader could see other claims.
var ErrMalformed = errors.New("not a valid certificate")

// Read parses a certificate. The name is for messages.
func Read(name string, r io.Reader) (*File, error) {
	text, err := readText(r)
	if err == nil {
		err = checkSize(text)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	var f File
	ambiguous, err := f.content.parse(text)
	switch {
	case ambiguous != nil:
		return nil, fmt.Errorf("%s: %w: %s, so JSON readers may disagree on what it says",
			textfile.Position(name, text, ambiguous.offset), ErrMalformed, ambiguous.problem)
	case err != nil:
		return nil, fmt.Errorf("%s: %w: %w", name, ErrMalformed, err)
	}
	return &f, nil
}

// readText takes any encoding that a policy may have, since an editor or a shell may have saved the
// file again. A file that is larger than any policy is taken as UTF-8.
func readText(r io.Reader) (string, error) {
	data, err := readAll(r)
	if err != nil || len(data) > textfile.MaxSize {
		return strings.TrimPrefix(string(data), "\uFEFF"), err
	}
	text, damage := textfile.Decode("", data)
	if damage != nil {
		return "", fmt.Errorf("%w: line %d: %s; %s", ErrMalformed, damage.Pos.Line, damage.Message, damage.Hint)
	}
	// Decode composes letters with their accents, which spoils an escape such as \n before an accent.
	if !norm.NFC.IsNormal(data) && !json.Valid([]byte(text)) && json.Valid(data) {
		return string(data), nil
	}
	return text, nil
}

// parse reads the text into f, which may be used only if both results are nil.
func (f *fileJSON) parse(text string) (*ambiguity, error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(f)
	var syntax *json.SyntaxError
	switch {
	case errors.Is(err, io.EOF):
		return nil, errors.New("the file is empty")
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the file is cut short")
	case errors.As(err, &syntax):
		found, _ := utf8.DecodeRuneInString(text[max(syntax.Offset-1, 0):])
		return nil, fmt.Errorf("byte %d: JSON cannot have %q here", syntax.Offset, found)
	}
	// Another kind of file, or a later version, has rules of its own and is better refused as what it
	// is. But the keys that say what it is may themselves be the ambiguous ones.
	end, otherKind := decoder.InputOffset(), f.checkKind()
	found := firstAmbiguity(text[:end])
	if found != nil && (otherKind == nil || found.depth == 1 && strings.Contains(text, formatName)) {
		return found, nil
	}
	return nil, cmp.Or(otherKind, f.checkContent(err, text, end))
}

func (f *fileJSON) checkKind() error {
	switch {
	case f.Format != formatName:
		return fmt.Errorf("its \"format\" is not %q", formatName)
	case f.Version > formatVersion || f.Encoding > obligation.Encoding:
		return fmt.Errorf("it has version %d and encoding %d, from a later abacsym; upgrade to check it", f.Version, f.Encoding)
	}
	return nil
}

// checkContent takes the decoder's error, if it had one, and the place in the text where it ended.
func (f *fileJSON) checkContent(err error, text string, end int64) error {
	var mistyped *json.UnmarshalTypeError
	switch {
	case errors.As(err, &mistyped):
		return fmt.Errorf("byte %d: %q cannot be a JSON %s", mistyped.Offset, mistyped.Field, mistyped.Value)
	case err != nil:
		return err
	case f.Version < 1 || f.Encoding < 1:
		return errors.New("its \"version\" and \"encoding\" must be at least 1")
	case f.Version < f.lowestVersion():
		return fmt.Errorf("it has fields that version %d lacks", f.Version)
	case strings.TrimSpace(text[end:]) != "":
		return fmt.Errorf("byte %d: there is more after its end", end)
	}
	seen := map[string]bool{}
	for _, claim := range f.Claims {
		if seen[claim.Check] {
			return fmt.Errorf("it has two claims about %q", claim.Check)
		}
		seen[claim.Check] = true
	}
	return nil
}
