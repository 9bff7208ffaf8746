package workload

// This file has the families that are safe because of the sizes of sets over N values.

// alone is a policy in which one subject without attributes modifies the object by some rules.
func alone(scopes, attributes, it object, read text, rules ...string) object {
	return object{
		{"scopes", scopes},
		{"attributes", object{{"object", attributes}}},
		{"rules", object{{"modify_object", declared(rules...)}}},
		{"permissions", object{{"read", read}}},
		{"users", plainUsers([]string{"ann"})},
		{"subjects", object{{"me", object{{"id", text("ann")}}}}},
		{"objects", object{{"it", it}}},
	}
}

// swap trades any of three roles for any other, and reading needs four. It is unsafe when the role
// given up need not be held.
func swap(in instance) object {
	roles := in.names("r")
	trade := textf("exists(x in %s, exists(y in role, s'.roles == s.roles - {x} + {y}))", ifSafe(in, "s.roles", "role"))
	return session{scope: texts(roles), starts: roles[:3], modify: object{{"swap", trade}}, read: text("size(s.roles) >= 4")}.policy()
}

// balance grants no more items than were asked for, or when unsafe one more.
func balance(in instance) object {
	return alone(object{{"item", texts(in.names("v"))}}, declared("asked: set of item", "granted: set of item"), nil,
		"size(o.granted) > size(o.asked)",
		"ask: exists(x in item, o'.asked == o.asked + {x}) and only(o.asked)",
		"grant: size(o.granted) "+ifSafe(in, "<", "<=")+" size(o.asked) and exists(x in item, o'.granted == o.granted + {x}) and only(o.granted)")
}

// seats moves three licences between two sets, and exchanges free ones. It is unsafe when one that is
// given back also stays in use.
func seats(in instance) object {
	licences := in.names("l")
	return alone(object{{"licence", texts(licences)}}, declared("free: set of licence", "used: set of licence"), object{{"free", texts(licences[:3])}},
		"size(o.used) > 3",
		"take: exists(x in o.free, o'.free == o.free - {x} and o'.used == o.used + {x})",
		"give_back: exists(x in o.used, o'.free == o.free + {x} and o'.used == "+ifSafe(in, "o.used - {x}", "o.used")+")",
		"exchange: exists(old in o.free, exists(fresh in licence, o'.free == (o.free - {old}) + {fresh})) and only(o.free)")
}

// keyring lets a session change its roles for as many others, or gain one while it has fewer than
// three, or when unsafe four. Reading needs four particular ones.
func keyring(in instance) object {
	roles := in.names("r")
	modify := declared(
		"rotate: size(s'.roles) <= size(s.roles)",
		"gain: size(s.roles) < "+ifSafe(in, "3", "4")+" and size(s'.roles - s.roles) <= 1")
	return session{scope: texts(roles), starts: roles[:1], modify: modify, read: text(in.braces(roles[in.n-4:]...) + " <= s.roles")}.policy()
}

// backlog allows three tickets that are opened and not closed. It is unsafe when archiving forgets
// only that a ticket was closed.
func backlog(in instance) object {
	return alone(object{{"ticket", texts(in.names("t"))}}, declared("opened: set of ticket", "closed: set of ticket"), nil,
		"size(o.opened - o.closed) >= 4",
		"open: size(o.opened - o.closed) <= 2 and exists(t in ticket - o.opened, o'.opened == o.opened + {t}) and only(o.opened)",
		"close: exists(t in o.opened, o'.closed == o.closed + {t}) and only(o.closed)",
		"archive: exists(t in o.closed, o'.closed == o.closed - {t} and o'.opened == "+ifSafe(in, "o.opened - {t}", "o.opened")+")")
}

// escort admits no more visitors than there are guides, of whom there are at most three, and asks for
// four visitors. It is unsafe when the visitors are counted before one is admitted.
func escort(in instance) object {
	return alone(object{{"person", texts(in.names("p"))}}, declared("guides: set of person", "visitors: set of person"), nil,
		"size(o.visitors) > 3",
		"staff: size(o'.guides) <= 3 and size(o'.guides) >= size(o.visitors) and size(o'.guides - o.guides) <= 1 and only(o.guides)",
		"admit: o.visitors < o'.visitors and size(o'.visitors - o.visitors) == 1 and size("+ifSafe(in, "o'", "o")+".visitors) <= size(o.guides)"+
			" and only(o.visitors)",
		"leave: o'.visitors < o.visitors and only(o.visitors)")
}

// quorum keeps at least three trustees, and asks for a board of one. It is unsafe when a trustee can be
// replaced by another who already sits on it.
func quorum(in instance) object {
	people := in.names("p")
	return alone(object{{"person", texts(people)}}, declared("board: set of person"), object{{"board", texts(people[:4])}},
		"size(o.board) < 2",
		"appoint: o.board <= o'.board",
		"resign: size(o.board) > 3 and exists(x in person, o'.board == o.board - {x})",
		"replace: exists(x in o.board, exists(y in "+ifSafe(in, "person - o.board", "person")+", o'.board == o.board - {x} + {y}))")
}
