package cpl

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	tokenEnd tokenKind = iota
	tokenWord
	tokenQuoted
	tokenAnd
	tokenOr
	tokenNot
	tokenImplies
	tokenIff
	tokenOpen
	tokenClose
	tokenOpenBrace
	tokenCloseBrace
	tokenComma
	tokenDot
	tokenPrime
	tokenPlus
	tokenMinus
	tokenAmpersand
	// The comparisons come last.
	tokenIn
	tokenNotIn
	tokenEqual
	tokenNotEqual
	tokenLess
	tokenLessEq
	tokenGreater
	tokenGreaterEq
	tokenSubset
	tokenSubsetEq
	tokenNotSubsetEq
)

// A span is a range of bytes in a formula.
type span struct{ start, end int }

type token struct {
	span
	kind tokenKind
	text string // as typed, but a quoted value without its quotes and escapes
}

var keywords = map[string]tokenKind{
	"and": tokenAnd, "or": tokenOr, "not": tokenNot, "implies": tokenImplies, "iff": tokenIff, "in": tokenIn,
}

// functions are the words that mean something before a parenthesis. Elsewhere they are ordinary words.
var functions = []string{"exists", "forall", "only", "size"}

func isTruth(word string) bool { return word == "true" || word == "false" }

// isReserved tells whether a word means something in any place of any formula.
func isReserved(word string) bool {
	_, isKeyword := keywords[word]
	_, isParty := partyNamed(word)
	return isKeyword || isParty || isTruth(word) || slices.Contains(functions, word)
}

var symbols = map[string]tokenKind{
	"(": tokenOpen, ")": tokenClose, "{": tokenOpenBrace, "}": tokenCloseBrace, ",": tokenComma, ".": tokenDot,
	"'": tokenPrime, "+": tokenPlus, "-": tokenMinus, "&": tokenAmpersand,
	"==": tokenEqual, "!=": tokenNotEqual, "<": tokenLess, "<=": tokenLessEq, ">": tokenGreater, ">=": tokenGreaterEq,
	"∧": tokenAnd, "∨": tokenOr, "¬": tokenNot, "∈": tokenIn, "∉": tokenNotIn, "⊂": tokenSubset, "⊆": tokenSubsetEq,
	"⊈": tokenNotSubsetEq, "≤": tokenLessEq, "≥": tokenGreaterEq, "≠": tokenNotEqual, "∪": tokenPlus, "∩": tokenAmpersand,
}

// foreignSymbols are operators of other languages, with what CPL has in their place.
var foreignSymbols = map[string]string{
	"&&": "and", "||": "or", "|": "or", "!": "not", "~": "not", "=": "==", "===": "==", "!==": "!=", "<>": "!=",
	"=>": "implies", "->": "implies", "==>": "implies", "→": "implies", "⇒": "implies",
	"<=>": "iff", "<->": "iff", "↔": "iff", "⇔": "iff", "=<": "<=", "⊃": ">", "⊇": ">=", "∅": "{}", "[": "{…}", "]": "{…}",
	"∃": "exists(x in S, …)", "∀": "forall(x in S, …)", "\\": "-", "∖": "-", "−": "-", "–": "-", "—": "-", "′": "'", "´": "'", "`": "'",
}

func isWordRune(r rune) bool {
	if r < utf8.RuneSelf {
		return r == '_' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || isDigit(r)
	}
	return unicode.In(r, unicode.L, unicode.M, unicode.N)
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func isWord(text string) bool { return text != "" && prefixLength(text, isWordRune) == len(text) }

// isBareValue tells whether a formula can have a value without quotes, if nothing else has its name.
func isBareValue(text string) bool {
	_, isKeyword := keywords[text]
	digits, isNegative := strings.CutPrefix(text, "-")
	return digits != "" && wordLength(digits) == len(digits) && !isKeyword && (!isNegative || isDigit(rune(digits[0])))
}

func isNumber(text string) bool {
	return text != "" && prefixLength(text, isDigit) == len(text)
}

func prefixLength(text string, belongs func(rune) bool) int {
	for i, r := range text {
		if !belongs(r) {
			return i
		}
	}
	return len(text)
}

// wordLength measures the word that text starts with. A decimal such as 1.0 is one word.
func wordLength(text string) int {
	n := prefixLength(text, isWordRune)
	for n > 0 && isDigit(rune(text[0])) && n+1 < len(text) && text[n] == '.' && isDigit(rune(text[n+1])) {
		n += 1 + prefixLength(text[n+1:], isWordRune)
	}
	return n
}

// scan moves to the next token.
func (p *parser) scan() {
	p.previousEnd = p.token.end
	start := p.token.end + prefixLength(p.text[p.token.end:], unicode.IsSpace)
	rest := p.text[start:]
	length := wordLength(rest)
	switch {
	case rest == "" || p.failed:
		p.token = token{span: span{len(p.text), len(p.text)}}
	case length > 0:
		p.token = token{span{start, start + length}, tokenWord, rest[:length]}
		if kind, ok := keywords[p.token.text]; ok {
			p.token.kind = kind
		}
	case rest[0] == '"':
		p.scanQuoted(start)
	default:
		p.scanSymbol(start)
	}
}

func (p *parser) scanQuoted(start int) {
	var value strings.Builder
	for i := start + 1; i < len(p.text); i++ {
		if p.text[i] == '"' {
			p.token = token{span{start, i + 1}, tokenQuoted, value.String()}
			return
		}
		if p.text[i] == '\\' && i+1 < len(p.text) && (p.text[i+1] == '"' || p.text[i+1] == '\\') {
			i++
		}
		value.WriteByte(p.text[i])
	}
	p.fail(span{start, len(p.text)}, "this value has no closing quote", `end it with a straight "`)
}

func (p *parser) scanSymbol(start int) {
	rest := p.text[start:]
	first, size := utf8.DecodeRuneInString(rest)
	longest := size
	if strings.ContainsRune("=!<>-&|", first) {
		longest = min(len("<=>"), len(rest))
	}
	for length := longest; length >= size; length-- {
		at, text := span{start, start + length}, rest[:length]
		if kind, ok := symbols[text]; ok {
			p.token = token{at, kind, text}
			return
		}
		if cure, ok := foreignSymbols[text]; ok {
			p.replaceForeign(at, cure)
			return
		}
	}
	at := span{start, start + size}
	if strings.ContainsRune("“”„‘’", first) {
		p.fail(at, fmt.Sprintf("%c is a typographic (smart) quote", first), `write a straight " around a value, and a straight ' in s' and o'`)
		return
	}
	hint := "a value that holds it needs double quotes"
	if unicode.Is(unicode.Cf, first) {
		hint = "it is invisible, and often comes with pasted text: delete it"
	} else if strings.ContainsRune("*/%", first) {
		hint = "there is no arithmetic, and " + hint
	}
	p.fail(at, fmt.Sprintf("unexpected character %q", first), hint)
}

// replaceForeign reports a foreign operator and, where its meaning is plain, reads on as if the
// right one stood there, so that later mistakes are found in the same run.
func (p *parser) replaceForeign(at span, cure string) {
	text := p.text[at.start:at.end]
	message, hint := fmt.Sprintf(`"%s" is not an operator in a formula`, text), fmt.Sprintf(`write "%s"`, cure)
	kind, ok := keywords[cure]
	if !ok {
		kind, ok = symbols[cure]
	}
	if text == "=>" {
		hint += `, or ">=" to compare`
	}
	if text == "|" {
		ok, hint = false, `write "or" between formulas and "+" between sets`
	}
	if !ok {
		p.fail(at, message, hint)
		return
	}
	p.report(at, message, hint)
	p.token = token{at, kind, text}
}
