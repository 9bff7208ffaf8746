package pooling

import (
	"slices"

	"github.com/abacsym/abacsym/encode"
	"github.com/abacsym/abacsym/internal/policy/model"
)

// numbersOf picks the scopes to keep in binary. A fact for each value is the better form where there are few
// values, or where the rules name so many of them that they read as the steps of a workflow.
func numbersOf(p *model.Policy) []*model.Scope {
	const fewValues, valuesPerName = 16, 4
	var formulas []model.Formula
	for _, permission := range p.Permissions {
		formulas = append(formulas, model.Bodies(permission.Rules)...)
	}
	scopes := slices.DeleteFunc(slices.Clone(p.Scopes), func(scope *model.Scope) bool { return !scope.Has(fewValues) })
	scopes = encode.NumberScopes(p, scopes, formulas...)
	if len(scopes) == 0 {
		return nil
	}
	literals := model.MentionsOf(append(formulas, model.Bodies(p.AttackRules())...)...).Literals
	return slices.DeleteFunc(scopes, func(scope *model.Scope) bool {
		named := slices.Compact(slices.Sorted(slices.Values(slices.Concat(literals[scope]...))))
		return !scope.IsWide() && !scope.Has(valuesPerName*len(named))
	})
}
