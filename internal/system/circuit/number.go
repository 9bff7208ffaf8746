package circuit

import "math/bits"

// Number is an unsigned number of literals, lowest bit first. Bits beyond its length are false.
type Number []Lit

// Inequality says that Left > Right + Gap. The sum does not wrap round.
type Inequality struct {
	Left, Right Number
	Gap         uint64
}

// ConstantNumber gives the bits of a value.
func ConstantNumber(value uint64) Number {
	var number Number
	for ; value > 0; value >>= 1 {
		number = append(number, Const(value&1 != 0))
	}
	return number
}

// Value gives a number of at most 64 bits, given which literals hold.
func (n Number) Value(holds func(Lit) bool) (value uint64) {
	for i, bit := range n {
		if bit == True || bit != False && holds(bit) {
			value |= 1 << i
		}
	}
	return value
}

func (n Number) constant() (value uint64, isConstant bool) {
	isConstant = true
	value = n.Value(func(Lit) bool {
		isConstant = false
		return false
	})
	return value, isConstant
}

func (n Number) digit(i int) Lit {
	if i < len(n) {
		return n[i]
	}
	return False
}

// Above holds when left > right + gap, for numbers of at most 64 bits. Unless that is a constant, it is
// a comparison node or the negation of one. The node's Left is never a constant, and its Right is
// empty if it is one, so that every way to say the same of a number gives the same node.
func (c *Circuit) Above(left, right Number, gap uint64) Lit {
	if value, isConstant := right.constant(); isConstant {
		total, overflow := bits.Add64(value, gap, 0)
		if overflow != 0 {
			return False
		}
		right, gap = nil, total
	}
	if value, isConstant := left.constant(); isConstant {
		if value <= gap || right == nil {
			return Const(value > gap)
		}
		return c.Above(right, nil, value-gap-1).Not()
	}
	definition := c.less(c.sum(right, ConstantNumber(gap)), left)
	if definition.IsConst() {
		return definition
	}
	if _, known := c.comparisons[definition]; !known {
		lit := c.add(Comparison, []Lit{definition})
		c.comparisons[definition], c.inequalities[lit.Node()] = lit, Inequality{left, right, gap}
	}
	return c.comparisons[definition]
}

// InequalityOf gives what a comparison node says. The caller must not change its numbers.
func (c *Circuit) InequalityOf(n Node) Inequality { return c.inequalities[n] }

func (c *Circuit) sum(a, b Number) Number {
	if len(a) == 0 {
		return b
	} else if len(b) == 0 {
		return a
	}
	width := max(len(a), len(b))
	total := make(Number, 0, width+1)
	carry := False
	for i := range width {
		x, y := a.digit(i), b.digit(i)
		total = append(total, c.Iff(c.Iff(x, y), carry))
		carry = c.Or(c.And(x, y), c.And(c.Or(x, y), carry))
	}
	return append(total, carry)
}

// less holds when a is below b.
func (c *Circuit) less(a, b Number) Lit {
	result := False
	for i := range max(len(a), len(b)) {
		// The higher bit decides unless it is a tie, which is the majority of these three.
		x, y := a.digit(i).Not(), b.digit(i)
		if y.IsConst() {
			x, y = y, x
		}
		switch x {
		case True:
			result = c.Or(y, result)
		case False:
			result = c.And(y, result)
		default:
			result = c.Or(c.And(x, y), c.And(c.Or(x, y), result))
		}
	}
	return result
}
