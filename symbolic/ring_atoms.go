package symbolic

// Function returns the function of one argument that the atom applies, if it is a known one.
func (info *AtomInfo) Function() (Function, bool) {
	switch {
	case info.Kind == PowerAtom:
		return Power(info.Exponent), true
	case info.Kind == CallAtom && len(info.Args) == 1:
		return LookupFunction(info.Name)
	}
	return nil, false
}

// IsExtremum reports whether the atom is a min or a max.
func (info *AtomInfo) IsExtremum() bool {
	return info.Kind == CallAtom && (info.Name == "min" || info.Name == "max") && len(info.Args) > 0
}

// IsOpaque reports whether the atom calls a function of which nothing is known.
func (info *AtomInfo) IsOpaque() bool {
	return info.Kind == CallAtom && IsOpaqueCall(info.Name, len(info.Args))
}

// IsOpaqueCall reports whether nothing is known of the function with this name and number of arguments.
func IsOpaqueCall(name string, args int) bool {
	switch name {
	case "min", "max":
		return args == 0
	case "pow":
		return args != 2
	case "sqrt":
		return args != 1
	}
	_, known := LookupFunction(name)
	return !known || args != 1
}

// WithArgs returns the function of an atom at other arguments, in canonical form.
func (r *Ring) WithArgs(atom Atom, args ...Poly) Poly {
	info := r.Info(atom)
	if info.Kind == PowerAtom {
		return r.Power(args[0], info.Exponent)
	}
	if info.Name == "pow" && len(args) == 2 {
		return (&converter{ring: r}).power(args[0], args[1])
	}
	return r.Call(info.Name, args...)
}

// Renumber returns the expressions with variable i replaced by variable index[i]. Shared nodes stay shared.
func Renumber(exprs []*Expr, index []int) []*Expr {
	copies := map[*Expr]*Expr{}
	var renumber func(e *Expr) *Expr
	renumberAll := func(exprs []*Expr) []*Expr {
		result := make([]*Expr, len(exprs))
		for i, e := range exprs {
			result[i] = renumber(e)
		}
		return result
	}
	renumber = func(e *Expr) *Expr {
		switch {
		case e.Op == OpVar:
			return Var(index[e.Index])
		case len(e.Args) == 0:
			return e
		case copies[e] == nil:
			copies[e] = &Expr{Op: e.Op, Name: e.Name, Args: renumberAll(e.Args)}
		}
		return copies[e]
	}
	return renumberAll(exprs)
}
