package syntax

// Each method here parses one level of expression, appends its nodes, and
// returns the height of its tree.

func (p *parser) union() int {
	start, first := p.start, len(p.nodes)
	height, count := p.sequence(), 1
	for ; p.kind == TokUnion; count++ {
		p.next()
		if count >= fastPathFrom {
			branches, branchHeight := p.fastBranches()
			height, count = max(height, branchHeight), count+branches
		}
		height = max(height, p.sequence())
	}
	if count == 1 {
		return height
	}
	return p.close(Union, start, first, count, height)
}

func (p *parser) sequence() int {
	start, first := p.start, len(p.nodes)
	height, count, mixed := 0, 1, false
	for ; ; count++ {
		operandStart, operandFirst := p.start, len(p.nodes)
		h := 1
		if p.kind != TokField || !p.fastAtom() {
			h = p.postfix()
		} else if p.kind == TokQuestion || p.kind == TokStar {
			h = p.suffixes(operandStart, operandFirst, h)
		}
		if p.kind.isSetOperator() {
			h, mixed = p.setOperation(operandStart, operandFirst, h), true
		}
		height = max(height, h)
		if p.kind != TokSeq {
			break
		}
		p.next()
	}
	if count == 1 {
		return height
	}
	height = p.close(Seq, start, first, count, height)
	if mixed {
		p.warnOfPrecedence()
	}
	return height
}

// setOperation parses the operators ∩, ∖ and ⊕ that follow a first operand.
func (p *parser) setOperation(start, first, height int) int {
	for p.kind.isSetOperator() {
		kind, count := p.kind, 1
		for ; p.kind == kind; count++ {
			p.next()
			height = max(height, p.postfix())
		}
		height = p.close(Intersect+Op(kind-TokIntersect), start, first, count, height)
	}
	return height
}

func (p *parser) postfix() int {
	start, first := p.start, len(p.nodes)
	return p.suffixes(start, first, p.operand())
}

func (p *parser) suffixes(start, first, height int) int {
	for p.kind == TokQuestion || p.kind == TokStar {
		p.next()
		if p.prevKind == TokStar {
			height = p.close(Star, start, first, 0, height)
		}
	}
	return height
}

// close adds the node whose operands are p.nodes[first:], and returns its
// height. height is that of the tallest operand. index is the node's field, or
// its number of operands.
func (p *parser) close(op Op, start, first, index, height int) int {
	if height+p.nesting >= MaxDepth {
		p.tooDeep()
	}
	if index > MaxOperands {
		p.tooLarge(MaxOperands, "operands of one operator")
	}
	p.add(op, start, index, int32(len(p.nodes)-first+1))
	return height + 1
}

// operand parses an atom or a prefix form.
func (p *parser) operand() int {
	start := p.start
	switch kind := p.kind; kind {
	case TokField:
		p.fieldAtom()
	case TokName:
		if p.word() == "rewrite" && p.peek().Kind == TokLParen {
			p.rewrite()
			break
		}
		name := p.nameOf(p.word())
		if use := &p.names[name]; use.AsPolicy.End == 0 {
			use.AsPolicy = p.here()
		}
		p.next()
		p.add(Name, start, 0, int32(name))
	case TokDrop, TokSkip, TokDup:
		p.next()
		p.add(Drop+Op(kind-TokDrop), start, 0, 0)
	case TokRangesum:
		p.next()
		field := p.boundField()
		p.add(InRange, start, field, int32(p.fullRange()))
	case TokLParen, TokNot, TokForward, TokBackward:
		return p.nested()
	case TokExists, TokForall:
		p.next()
		return p.quantifier(Exists+Op(kind-TokExists), start)
	default:
		p.failUnexpected(p.missingOperand())
	}
	return 1
}

// nested parses parentheses, and the prefix forms that have no field.
func (p *parser) nested() int {
	kind, start, first := p.kind, p.start, len(p.nodes)
	p.next()
	p.deepen()
	var op Op
	var height int
	switch kind {
	case TokLParen:
		op, height = Paren, p.union()
		if p.kind != TokRParen {
			p.failUnclosed(start)
		}
		p.next()
	case TokNot:
		op, height = Not, p.operand()
	case TokForward, TokBackward:
		op, height = Forward+Op(kind-TokForward), p.union()
	default:
		panic("syntax: no nested form starts with " + p.prevWord())
	}
	p.nesting--
	return p.close(op, start, first, 0, height)
}

// quantifier parses an Exists or a Forall from its field on. A further field starts
// another inside it.
func (p *parser) quantifier(op Op, start int) int {
	p.deepen()
	first, field := len(p.nodes), p.boundField()
	var height int
	if p.kind == TokComma {
		p.next()
		height = p.quantifier(op, p.start)
		p.stmt.ListedQuantifiers = append(p.stmt.ListedQuantifiers, NodeID(len(p.nodes)-1))
	} else {
		height = p.union()
	}
	p.nesting--
	return p.close(op, start, first, field, height)
}

// boundField parses a field that is not the start of a test or an assignment.
func (p *parser) boundField() int {
	if p.kind != TokField {
		p.fail(p.missingField())
	}
	field := p.fieldAt(p.start, p.end)
	p.next()
	return field
}

func (p *parser) fieldAtom() {
	start, field, op := p.start, p.fieldAt(p.start, p.end), InRange
	p.next()
	switch kind := p.kind; {
	case TokEquals <= kind && kind <= TokAssign:
		op = Test + Op(kind-TokEquals)
	case kind == TokNotIn:
		op = TestNot
	case kind != TokIn && !p.atWord("in"):
		p.failUnexpected(p.incompleteTest())
	}
	p.next()
	p.add(op, start, field, int32(p.values()))
}

// rewrite parses `rewrite(@field, values)`.
func (p *parser) rewrite() {
	start := p.start
	p.next()
	opener := p.start
	p.next()
	field := p.boundField()
	if p.kind != TokComma {
		p.fail(p.expected(codeMissingComma, "`,` and a prefix or a mask, as in `rewrite(@dst, 10.0.0.0/8)`"))
	}
	p.next()
	values := p.values()
	if p.kind != TokRParen {
		p.failUnclosed(opener)
	}
	p.next()
	p.add(Rewrite, start, field, int32(values))
}
