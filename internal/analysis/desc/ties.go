package desc

import (
	"slices"

	"github.com/abacsym/abacsym/internal/policy/model"
	"github.com/abacsym/abacsym/internal/system"
	"github.com/abacsym/abacsym/internal/system/circuit"
)

const (
	// smallAtom is the most values of an atom that may lie anywhere in the order. A larger one
	// may select among the members of a set, and then has to lie above them.
	smallAtom = 6
	// widestTie is the most items that are still worth keeping together.
	widestTie = 128
)

func isLargeAtom(v *system.Var) bool { return v.OneHot && v.Len > smallAtom }

// item is what takes one place in the order: a member of a set or a small atom, together with the
// input that proposes its next value. It is named by its first fact.
type item = system.FactID

// ties collects the groups of items that some step or condition uses together.
type ties struct {
	sys      *system.System
	proposed map[*system.Var]*system.Var // by the input that proposes
	itemAt   map[circuit.Lit]item        // the bits of small atoms
	supports map[circuit.Node]support
	searched map[circuit.Lit]bool
	seen     map[uint64]bool
	groups   [][]item
}

// A support is the items that a node of the circuit depends on, or only that they are more than
// widestTie.
type support struct {
	items []item // ascending
	wide  bool
}

func findTies(p *model.Policy, sys *system.System, steps []*step, proposed map[*system.Var]*system.Var) [][]item {
	t := &ties{
		sys: sys, proposed: proposed, itemAt: map[circuit.Lit]item{},
		supports: map[circuit.Node]support{}, searched: map[circuit.Lit]bool{}, seen: map[uint64]bool{},
	}
	for _, v := range sys.Vars {
		for _, bit := range v.Bits {
			if !isLargeAtom(v) {
				t.itemAt[bit] = v.First
			}
		}
	}
	for _, s := range steps {
		t.addStep(s)
	}
	for _, subject := range p.Subjects {
		t.addNamed(p, p.SubjectAttrs, subject)
	}
	for _, user := range p.Users {
		t.addNamed(p, p.UserAttrs, user)
	}
	return t.groups
}

// addStep ties each changed bit to what its next value reads, and all that a narrow step touches.
func (t *ties) addStep(s *step) {
	var all []item
	for _, conjunct := range conjunctsOf(t.sys.Circuit, s.guard, nil) {
		all = append(all, t.supportOf(conjunct).items...)
		t.search(conjunct)
	}
	for _, ch := range s.changes {
		if ch.next.IsConst() && len(s.changes) > widestTie {
			continue
		}
		own := slices.Concat(t.supportOf(ch.bit).items, t.supportOf(ch.next).items)
		all = append(all, own...)
		t.add(own)
		if t.supportOf(ch.next).wide {
			t.search(ch.next)
		}
	}
	if len(s.changes) <= widestTie {
		t.add(all)
	}
}

// addNamed ties the members of an object's set that are the values of one entity's atoms, since a rule
// may move that entity's mark from one of them to another.
func (t *ties) addNamed(p *model.Policy, attrs []*model.Attribute, entity *model.Entity) {
	var named []item
	for _, set := range p.ObjectAttrs {
		v := t.sys.VarOf(system.Component{Kind: system.ObjectComponent}, set)
		var members []item
		for _, attr := range attrs {
			if v != nil && set.IsSet && !attr.IsSet && attr.Scope == set.Scope {
				members = append(members, v.First+item(entity.State[attr.Index].Atom))
			}
		}
		if len(members) > 1 {
			named = append(named, members...)
		}
	}
	t.add(named)
}

// search ties the items of each narrow subformula of l, down to the pairs in one such as a - b != {}. It
// leaves out a conjunction that is not counted, since its operands need not have anything to do with each other.
func (t *ties) search(l circuit.Lit) {
	c := t.sys.Circuit
	if t.searched[l] {
		return
	}
	t.searched[l] = true
	isConjunction := c.Kind(l.Node()) == circuit.Gate && !l.Negated()
	if s := t.supportOf(l); !s.wide && !isConjunction {
		t.add(slices.Clone(s.items))
	}
	operands, _ := c.Operands(l.Node())
	for _, operand := range operands {
		if c.Kind(l.Node()) == circuit.Threshold {
			t.add(slices.Clone(t.supportOf(operand).items))
		}
		t.search(operand)
	}
}

func (t *ties) add(group []item) {
	slices.Sort(group)
	group = slices.Compact(group)
	if len(group) < 2 || len(group) > 2*widestTie {
		return
	}
	key := mapped(group, func(member item) circuit.Lit { return t.sys.Facts[member].Lit })
	if hash := circuit.Hash(key); !t.seen[hash] {
		t.seen[hash] = true
		t.groups = append(t.groups, group)
	}
}

func (t *ties) supportOf(l circuit.Lit) support {
	if id, ok := t.sys.FactAt(l.Node()); ok {
		v := t.sys.Facts[id].Var
		if isFlag := v.Attr == nil && !v.Input; isFlag || isLargeAtom(v) {
			return support{}
		}
		if v.OneHot {
			id = v.First
		}
		if owner := t.proposed[v]; owner != nil {
			id += owner.First - v.First
		}
		return support{items: []item{id}}
	}
	if id, ok := t.itemAt[l]; ok {
		return support{items: []item{id}}
	}
	s, known := t.supports[l.Node()]
	if known {
		return s
	}
	operands, _ := t.sys.Circuit.Operands(l.Node())
	for _, operand := range operands {
		below := t.supportOf(operand)
		s.items, s.wide = append(s.items, below.items...), below.wide
		if s.wide {
			break
		}
	}
	slices.Sort(s.items)
	s.items = slices.Compact(s.items)
	if s.wide || len(s.items) > widestTie {
		s = support{wide: true}
	}
	t.supports[l.Node()] = s
	return s
}
