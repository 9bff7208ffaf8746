package cpl

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/document"
)

// A parser reads one formula. After a syntax error it sees only the end of the text, so every
// loop ends and nothing more is reported.
type parser struct {
	source      *document.Node
	text        string
	checker     *Checker
	token       token
	previousEnd int
	depth       int
	failed      bool
}

// parse returns nil if the text cannot be read as a formula or a term.
func (c *Checker) parse(source *document.Node) *expr {
	p := &parser{source: source, text: source.Text, checker: c}
	p.scan()
	e := p.formula()
	if p.token.kind != tokenEnd {
		p.unexpected("an operator or the end of the formula")
	}
	if p.failed {
		return nil
	}
	return e
}

// report records a mistake and reads on.
func (p *parser) report(at span, message, hint string) {
	if !p.failed {
		p.checker.report(p.source, at, message, hint)
	}
}

// fail records a mistake and skips the rest of the text.
func (p *parser) fail(at span, message, hint string) {
	p.report(at, message, hint)
	p.failed = true
	p.scan()
}

// failMisspelling is fail for a word that may stand for one of some others.
func (p *parser) failMisspelling(word token, others []string, message, fallback string) {
	if !p.failed {
		p.checker.reportMisspelling(misspelling{p.source, word.span, word.text, words(others...), true}, message, fallback)
	}
	p.failed = true
	p.scan()
}

func (p *parser) unexpected(wanted string) {
	if p.token.kind == tokenEnd {
		hint := ""
		if strings.HasPrefix(wanted, `","`) {
			hint = "inside YAML's [ ] or { } a comma ends the formula, unless that is in quotes"
		}
		p.fail(p.token.span, "the formula ends where "+wanted+" should be", hint)
		return
	}
	switch message := fmt.Sprintf("expected %s, found %q", wanted, p.token.text); p.token.kind {
	case tokenWord:
		p.failMisspelling(p.token, slices.Collect(maps.Keys(keywords)), message, "")
	case tokenPrime:
		p.fail(p.token.span, message, "a value goes in double quotes, and only s and o take a prime")
	case tokenComma:
		hint := ""
		if isNumber(p.text[max(p.token.start-1, 0):p.token.start]) && prefixLength(p.text[p.token.end:], isDigit) == len("000") {
			hint = "write a number without separators"
		}
		p.fail(p.token.span, message, hint)
	default:
		p.fail(p.token.span, message, "")
	}
}

// accept moves past the current token if it is of the given kind.
func (p *parser) accept(kind tokenKind) bool {
	if p.token.kind != kind {
		return false
	}
	p.scan()
	return true
}

func (p *parser) expect(kind tokenKind, wanted string) {
	if !p.accept(kind) {
		p.unexpected(wanted)
	}
}

// node makes an expression that ends with the last token read.
func (p *parser) node(kind exprKind, start int, args ...*expr) *expr {
	return &expr{span: span{start, p.previousEnd}, kind: kind, args: args}
}

// nested reads an inner expression, within the limit of nesting.
func (p *parser) nested(inner func() *expr) *expr {
	if p.depth == maxNesting {
		p.fail(p.token.span, tooDeep, "")
		return &expr{}
	}
	p.depth++
	e := inner()
	p.depth--
	return e
}

func (p *parser) formula() *expr { return p.nested(p.equivalence) }

func (p *parser) equivalence() *expr {
	left := p.implication()
	if !p.accept(tokenIff) {
		return left
	}
	right := p.implication()
	if p.token.kind == tokenIff {
		p.fail(p.token.span, `"iff" does not chain`, "add parentheses")
	}
	return p.node(exprIff, left.start, left, right)
}

func (p *parser) implication() *expr  { return p.chain(exprImplies, tokenImplies, p.disjunction) }
func (p *parser) disjunction() *expr  { return p.chain(exprOr, tokenOr, p.conjunction) }
func (p *parser) conjunction() *expr  { return p.chain(exprAnd, tokenAnd, p.negation) }
func (p *parser) intersection() *expr { return p.chain(exprIntersection, tokenAmpersand, p.primary) }

func (p *parser) chain(kind exprKind, separator tokenKind, operand func() *expr) *expr {
	first := operand()
	if p.token.kind != separator {
		return first
	}
	args := []*expr{first}
	for p.accept(separator) {
		args = append(args, operand())
	}
	return p.node(kind, first.start, args...)
}

func (p *parser) negation() *expr {
	start := p.token.start
	if !p.accept(tokenNot) {
		return p.comparison()
	}
	return p.node(exprNot, start, p.nested(p.negation))
}

func (p *parser) comparison() *expr {
	left := p.sum()
	operator := p.token
	switch {
	case p.accept(tokenNot):
		p.expect(tokenIn, `"in" after "not"`)
		operator.kind, operator.end = tokenNotIn, p.previousEnd
	case operator.kind >= tokenIn:
		p.scan()
	default:
		return left
	}
	right := p.sum()
	if p.token.kind >= tokenIn {
		p.fail(p.token.span, "comparisons do not chain", `join two of them with "and"`)
	}
	return &expr{span: operator.span, kind: exprCompare, operator: operator.kind, args: []*expr{left, right}}
}

// sum reads operands joined by + and -. Neighbouring literals with the same sign become one, so that
// {a} + {b} + … makes no deep tree.
func (p *parser) sum() *expr {
	first := p.intersection()
	if p.token.kind != tokenPlus && p.token.kind != tokenMinus {
		return first
	}
	args := []*expr{first}
	for p.token.kind == tokenPlus || p.token.kind == tokenMinus {
		subtracted := p.token.kind == tokenMinus
		p.scan()
		next, last := p.intersection(), args[len(args)-1]
		next.subtracted = subtracted
		if next.kind == exprSet && last.kind == exprSet && last.subtracted == subtracted {
			last.args, last.end = append(last.args, next.args...), next.end
		} else {
			args = append(args, next)
		}
	}
	return p.node(exprSum, first.start, args...)
}

func (p *parser) primary() *expr {
	first := p.token
	switch {
	case p.accept(tokenOpen):
		inner := p.formula()
		p.expect(tokenClose, `")"`)
		return inner
	case p.accept(tokenOpenBrace):
		return p.node(exprSet, first.start, p.list(tokenCloseBrace, `"," or "}"`)...)
	case p.accept(tokenQuoted):
		return &expr{span: first.span, kind: exprQuoted, text: first.text}
	case p.accept(tokenWord):
		return p.afterWord(first)
	case first.kind == tokenMinus && prefixLength(p.text[first.end:], isDigit) > 0:
		p.scan()
		at := span{first.start, p.token.end}
		p.scan()
		return &expr{span: at, kind: exprWord, text: p.text[at.start:at.end]}
	}
	if _, ok := keywords[first.text]; ok {
		p.fail(first.span, fmt.Sprintf("expected a value, a set or a formula, found %q", first.text), "a value with this name needs double quotes")
	}
	p.unexpected("a value, a set or a formula")
	return &expr{}
}

func (p *parser) list(closer tokenKind, wanted string) []*expr {
	if p.accept(closer) {
		return nil
	}
	args := []*expr{p.nested(p.sum)}
	for p.accept(tokenComma) {
		args = append(args, p.nested(p.sum))
	}
	p.expect(closer, wanted)
	return args
}

func (p *parser) afterWord(word token) *expr {
	switch p.token.kind {
	case tokenOpen:
		return p.call(word)
	case tokenDot, tokenPrime:
		return p.attribute(word)
	default:
		if p.token.kind == tokenWord && strings.EqualFold(word.text, "not") {
			p.failMisspelling(word, []string{"not"}, fmt.Sprintf("unknown operator %q", word.text), "operators are written in lower case")
		}
		return &expr{span: word.span, kind: exprWord, text: word.text}
	}
}

func (p *parser) attribute(owner token) *expr {
	if p.accept(tokenPrime) {
		owner.text, owner.end = owner.text+"'", p.previousEnd
	}
	party, known := partyNamed(owner.text)
	if !known {
		var meant []string
		if party, ok := partyNamed(strings.ToLower(owner.text)); ok {
			meant = append(meant, party.String())
		}
		p.failMisspelling(owner, meant, fmt.Sprintf("%q has no attributes", owner.text),
			"attributes belong to u, s, s', o and o', and a value with a dot in it needs double quotes")
		return &expr{}
	}
	p.expect(tokenDot, `"." and an attribute`)
	name := p.token
	if name.kind != tokenQuoted && wordLength(name.text) == 0 {
		p.unexpected("the name of an attribute")
	}
	p.scan()
	if p.token.kind == tokenPrime {
		p.fail(p.token.span, "the prime belongs before the dot", fmt.Sprintf("write %s'.%s", owner.text[:1], name.text))
	}
	e := p.node(exprAttribute, owner.start, &expr{span: name.span, text: name.text})
	e.party = party
	return e
}

func (p *parser) call(name token) *expr {
	p.scan()
	switch name.text {
	case "exists":
		return p.quantifier(exprExists, name.start)
	case "forall":
		return p.quantifier(exprForall, name.start)
	case "only":
		return p.node(exprOnly, name.start, p.list(tokenClose, `"," or ")"`)...)
	case "size":
		set := p.nested(p.sum)
		p.expect(tokenClose, `")"`)
		return p.node(exprSize, name.start, set)
	}
	p.failMisspelling(name, append([]string{"not"}, functions...), fmt.Sprintf("unknown function %q", name.text),
		"the functions are exists, forall, size and only")
	return &expr{}
}

func (p *parser) quantifier(kind exprKind, start int) *expr {
	variable := &expr{span: p.token.span, text: p.token.text}
	if isTruth(variable.text) {
		p.unexpected("the name of a variable")
	}
	p.expect(tokenWord, "the name of a variable")
	p.expect(tokenIn, `"in"`)
	domain := p.nested(p.sum)
	p.expect(tokenComma, `"," and a formula`)
	body := p.formula()
	p.expect(tokenClose, `")"`)
	return p.node(kind, start, variable, domain, body)
}
