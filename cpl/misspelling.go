package cpl

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/diag"
	"github.com/abacsym/abacsym/internal/policy/document"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// Whether a word fits a place can depend on the whole rule, through the scope of a variable, and in a
// define on every rule that uses it. So a "did you mean" is not reasoned out but tried: the word is
// put in, and a second Checker reads the result. This happens when the mistakes are listed, by which
// time all rules are known.

const (
	maxTrials   = 16      // near words that are tried for one mistake
	trialBudget = 2 << 20 // bytes of formulas that all the trials of one policy may read
)

// A misspelling is a word that may stand for another.
type misspelling struct {
	source *document.Node
	at     span
	word   string // without its quotes
	// offers yields each word that may be meant, with its text in the formula. A word may come twice.
	offers   iter.Seq2[string, string]
	isSyntax bool // it stops the parser
}

// words offers words that are written as they are.
func words(all ...string) iter.Seq2[string, string] {
	return func(yield func(word, text string) bool) {
		for _, word := range all {
			if !yield(word, word) {
				return
			}
		}
	}
}

// reportMisspelling records a mistake whose hint is the nearest word that fits, or else fallback.
func (c *Checker) reportMisspelling(m misspelling, message, fallback string) {
	c.found[place{m.source, m.at.start}] = !c.isValue(m.word) &&
		c.declared.User[m.word] == nil && c.declared.Subject[m.word] == nil && c.declared.Object[m.word] == nil
	c.mistakes.AddInsideLazily(m.source, m.at.start, m.at.end, message, func() string { return cmp.Or(c.didYouMean(m), fallback) })
}

// failMisspelling is fail for a word or a quoted value that may stand for one of the offers.
func (c *Checker) failMisspelling(e *expr, s site, offers iter.Seq2[string, string], message, fallback string) {
	if c.markFailure(s, e.span) {
		c.reportMisspelling(misspelling{s.source, e.span, e.text, offers, false}, message, fallback)
	}
}

func (c *Checker) isValue(word string) bool {
	return slices.ContainsFunc(c.scopes, func(scope *model.Scope) bool { return hasValue(scope, word) })
}

// attributeOffers offers the attributes of a party, as they are written after the dot.
func (c *Checker) attributeOffers(party model.Party) iter.Seq2[string, string] {
	return func(yield func(word, text string) bool) {
		for name, attr := range c.attributesOf(party) {
			if !yield(name, Printer{}.Attribute(attr)) {
				return
			}
		}
	}
}

// offersFor offers the values of some scopes in place of e and, if that is a bare word, every name
// that can be used at its site, attributes included.
func (c *Checker) offersFor(e *expr, s site, scopes ...*model.Scope) iter.Seq2[string, string] {
	return func(yield func(word, text string) bool) {
		for _, scope := range scopes {
			for _, value := range scope.Values { // none of a range: a number that is one slip away is no likelier than another
				text := value
				if e.kind != exprWord || !isBareValue(value) || c.meaning(value, s) != "" {
					text = Printer{}.Quoted(value)
				}
				if !yield(value, text) {
					return
				}
			}
		}
		if e.kind != exprWord {
			return
		}
		names := slices.Concat([]string{"true", "false"}, slices.Collect(maps.Keys(c.defines)), slices.Collect(maps.Keys(c.declared.Scopes)))
		for v := s.bound; v != nil; v = v.outer {
			names = append(names, v.node.Name)
		}
		for _, name := range names {
			if isWord(name) && !yield(name, name) {
				return
			}
		}
		for _, party := range s.kind.parties() {
			for name, text := range c.attributeOffers(party) {
				if !yield(name, party.String()+"."+text) {
					return
				}
			}
		}
	}
}

// didYouMean names the nearest offer that mends a misspelling, or returns "". An offer that leaves the
// formula right is preferred to one that uncovers another misspelling.
func (c *Checker) didYouMean(m misspelling) (hint string) {
	if c.trialBytes > trialBudget {
		return ""
	}
	near := c.mistakes.Near(m.word, func(yield func(string) bool) {
		m.offers(func(word, _ string) bool { return yield(word) })
	})
	// The word itself comes first: it may be an attribute that lacks only its party.
	near = append([]string{m.word}, near[:min(len(near), maxTrials)]...)
	texts := map[string][]string{}
	for word, text := range m.offers {
		if slices.Contains(near, word) && !slices.Contains(texts[word], text) {
			texts[word] = append(texts[word], text)
		}
	}
	for _, word := range near {
		for _, text := range texts[word] {
			mended, revealsMore := c.try(m, text)
			switch {
			case mended && !revealsMore:
				return m.hint(word, text)
			// A further syntax error keeps the trial from checking types, so only a slip of case is sure.
			case mended && hint == "" && (!m.isSyntax || strings.EqualFold(word, m.word)):
				hint = m.hint(word, text)
			}
		}
	}
	return hint
}

func (m misspelling) hint(word, text string) string {
	switch {
	case text == word || m.source.Text[m.at.start] == '"':
		return diag.Meant(m.word, word)
	case text[0] == '"':
		return "did you mean " + text + "? It needs the double quotes"
	}
	return "did you mean " + text + "?"
}

// try checks the formulas again with text in place of a misspelling. It is mended if no mistake is left
// at its place and none is added elsewhere. Other misspellings, which the first had kept the checker from
// reaching, do not count as added; revealsMore tells that there are such.
func (c *Checker) try(m misspelling, text string) (mended, revealsMore bool) {
	if c.trialBytes > trialBudget {
		return false, false
	}
	patched := *m.source
	patched.Text = m.source.Text[:m.at.start] + text + m.source.Text[m.at.end:]
	for at, isMisspelling := range c.recheck(m.source, &patched).found {
		if at.source == &patched {
			at.source = m.source
			if at.start >= m.at.start+len(text) {
				at.start -= len(patched.Text) - len(m.source.Text)
			} else if at.start >= m.at.start {
				return false, false
			}
		}
		if _, known := c.found[at]; known {
			continue
		}
		if !isMisspelling || at.source != m.source {
			return false, false
		}
		revealsMore = true
	}
	return true, revealsMore
}

// recheck returns a Checker that has read all that a change to one rule or define bears on.
func (c *Checker) recheck(source, patched *document.Node) *Checker {
	declared, isDefine := c.declared, false
	declared.Defines = slices.Clone(declared.Defines)
	for i, entry := range declared.Defines {
		if entry.Value != nil {
			c.trialBytes += len(entry.Value.Text)
		}
		if entry.Value == source {
			declared.Defines[i].Value, isDefine = patched, true
		}
	}
	trial := NewChecker(declared, &document.Mistakes{})
	for _, rule := range c.rules {
		if rule.source == source {
			rule.source = patched
		}
		if isDefine || rule.source == patched {
			trial.Rule(rule.kind, rule.source, rule.preset)
			c.trialBytes += len(rule.source.Text)
		}
	}
	c.trialBytes += len(c.rules) + len(c.scopes) + trial.work
	return trial
}
