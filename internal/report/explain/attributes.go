package explain

import (
	"slices"
	"strings"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// soleMark stands in a line for the only attribute that it is about. No name has it, as it is not UTF-8.
const soleMark = "\xff"

type line struct {
	text string
	sole *model.Attribute // nil if it is about several
}

func (g *group) soleAttribute() (sole *model.Attribute) {
	if slices.ContainsFunc(g.lemma, isRelation) {
		return nil
	}
	for _, fact := range g.facts() {
		if sole == nil {
			sole = fact.Attr
		} else if fact.Attr != nil && fact.Attr != sole {
			return nil
		}
	}
	return sole
}

// foldAttributes makes one statement of those that say the same of many attributes.
func (w *wording) foldAttributes(lines []line) (statements []string) {
	const fewest = 3 // two statements are plainer than one about "every attribute"
	variable := "A"
	for slices.ContainsFunc(slices.Concat(w.policy.SubjectAttrs, w.policy.ObjectAttrs), func(a *model.Attribute) bool { return a.Name == variable }) {
		variable += "A"
	}
	about := map[string][]*model.Attribute{}
	for _, l := range lines {
		about[l.text] = append(about[l.text], l.sole)
	}
	for _, l := range lines {
		switch attrs := about[l.text]; {
		case l.sole == nil:
			statements = append(statements, l.text)
		case len(attrs) < fewest:
			statements = append(statements, strings.ReplaceAll(l.text, soleMark, w.Attribute(l.sole)))
		case attrs[0] == l.sole:
			binder := "for every attribute " + variable + " in {" + w.List(len(attrs), "attributes", func(i int) string { return w.Attribute(attrs[i]) }) + "}"
			text := strings.ReplaceAll(l.text, soleMark, variable)
			rest, quantified := strings.CutPrefix(text, "for ")
			statements = append(statements, binder+pick(quantified && strings.HasPrefix(rest, "every "), " and "+rest, ": "+text))
		}
	}
	return statements
}
