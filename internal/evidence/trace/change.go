package trace

import (
	"errors"
	"fmt"
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
)

// Diff lists the changes that turn one state into another. With a nil before it describes the
// creation of a subject: every atomic attribute but id, and the members of every set.
func Diff(attrs []*model.Attribute, before, after model.State) []Change {
	var changes []Change
	for _, attr := range attrs {
		var old model.Value
		if before != nil {
			old = before[attr.Index]
		} else if attr.Index == model.IDIndex {
			continue
		}
		value := after[attr.Index]
		switch {
		case !attr.IsSet && (before == nil || old.Atom != value.Atom):
			changes = append(changes, Change{Attr: attr, Atom: value.Atom})
		case attr.IsSet && !old.Set.Equal(value.Set):
			changes = append(changes, Change{
				Attr:   attr,
				Add:    slices.Collect(value.Set.Without(old.Set)),
				Remove: slices.Collect(old.Set.Without(value.Set)),
			})
		}
	}
	return changes
}

// Apply returns the state after well-formed changes. It leaves before as it is.
func Apply(before model.State, changes []Change) model.State {
	after := slices.Clone(before)
	for _, c := range changes {
		if value := &after[c.Attr.Index]; c.Attr.IsSet {
			value.Set = value.Set.Changed(c.Add, c.Remove)
		} else {
			value.Atom = c.Atom
		}
	}
	return after
}

// Blank is the state that the changes of a creation apply to.
func Blank(p *model.Policy, id int) model.State {
	state := make(model.State, len(p.SubjectAttrs))
	state[model.IDIndex].Atom = id
	return state
}

// checkChanges makes sure that a step changes only what its operation may, within the scopes.
func checkChanges(attrs []*model.Attribute, step *Step) error {
	changed := make([]bool, len(attrs))
	for _, c := range step.Changes {
		switch attr := c.Attr; {
		case attr == nil:
			return errors.New("a change names no attribute")
		case attr.Index < 0 || attr.Index >= len(attrs) || attrs[attr.Index] != attr:
			return fmt.Errorf("%q is not an attribute of %q", attr.Name, step.Target)
		case step.Op.Target() != model.ObjectKind && attr.Index == model.IDIndex:
			return errors.New("a subject's id is its creator's and cannot be set")
		case changed[attr.Index]:
			return fmt.Errorf("attribute %q is changed twice", attr.Name)
		}
		changed[c.Attr.Index] = true
		if err := checkValues(c); err != nil {
			return fmt.Errorf("attribute %q: %w", c.Attr.Name, err)
		}
	}
	if step.Op.Creates() {
		for _, attr := range attrs {
			if !attr.IsSet && attr.Index != model.IDIndex && !changed[attr.Index] {
				return fmt.Errorf("the new subject has no value for %q", attr.Name)
			}
		}
	}
	return nil
}

// checkValues makes sure that a change fits its attribute's kind, and names each value at most once.
func checkValues(c Change) error {
	values := slices.Concat(c.Add, c.Remove)
	switch {
	case c.Attr.IsSet && c.Atom != 0:
		return errors.New("a set cannot be given an atomic value")
	case !c.Attr.IsSet && len(values) > 0:
		return errors.New("an atomic value has no members to add or remove")
	case !c.Attr.IsSet:
		values = []int{c.Atom}
	}
	slices.Sort(values)
	scope := c.Attr.Scope
	for i, v := range values {
		if !scope.Has(v) {
			return fmt.Errorf("scope %q has no value number %d", scope.Name, v)
		}
		if i > 0 && values[i-1] == v {
			return fmt.Errorf("value %q is listed twice", scope.Text(v))
		}
	}
	return nil
}
