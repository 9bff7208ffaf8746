package workload

// This file has the families in which subjects modify the object.

func plainUsers(names []string) object {
	users := make(object, len(names))
	for i, name := range names {
		users[i] = member{name, object{}}
	}
	return users
}

// dac is the preset in which only the owner edits an object's access lists. It is safe when the
// owner has left and has no subject.
func dac(in instance) object {
	ids := in.names("u")
	return object{
		{"preset", text("dac")},
		{"scopes", object{{"UId", texts(ids)}}},
		{"users", plainUsers(ifSafe(in, ids[1:], ids))},
		{"subjects", object{{"me", object{{"id", text(ids[in.n-1])}}}}},
		{"objects", object{{"it", object{{"id", text(ids[0])}, {"r", texts(ids[:in.n/2])}, {"w", texts(ids[:2])}}}}},
	}
}

// sharing lets readers pass a document on to users whom the owner has vetted, and asks whether the
// readers can come to include one who is not vetted. It is unsafe when withdrawing a vetting leaves
// the reader on the list.
func sharing(in instance) object {
	ids := in.names("u")
	return object{
		{"attributes", object{{"object", object{{"owner", text("UId")}, {"vetted", text("set of UId")}, {"readers", text("set of UId")}}}}},
		{"define", object{{"staff", text(in.braces(ids[:in.n-in.n/4]...))}}},
		{"rules", object{{"create_subject", text("true")}, {"modify_object", object{
			{"vet", text("s.id == o.owner and exists(x in staff, o'.vetted == o.vetted + {x}) and only(o.vetted)")},
			{"share", text("s.id in o.readers and exists(x in o.vetted, o'.readers == o.readers + {x}) and only(o.readers)")},
			{"withdraw", textf("s.id == o.owner and exists(x in o.vetted, o'.vetted == o.vetted - {x} and o'.readers == %s)"+
				" and only(o.vetted, o.readers)", ifSafe(in, "o.readers - {x}", "o.readers"))},
		}}}},
		{"permissions", object{{"read", text("s.id in o.readers and not (o.readers <= o.vetted)")}}},
		{"users", plainUsers(ids)},
		{"subjects", object{{"me", object{{"id", text(ids[in.n/2])}}}}},
		{"objects", object{{"it", object{{"owner", text(ids[0])}, {"vetted", texts(ids[:1])}, {"readers", texts(ids[:1])}}}}},
	}
}

// lattice has labels of a level and N compartments, which officers may lower. The analyst ann can
// read only once the object has lost its high compartments. It is safe when no officer holds the
// last.
func lattice(in instance) object {
	cats := in.names("c")
	label := object{{"level", text("level")}, {"cats", text("set of cat")}}
	person := object{label[0], label[1], {"duty", text("duty")}}
	user := func(level number, cats texts, duty text) object {
		return object{{"level", level}, {"cats", cats}, {"duty", duty}}
	}
	return object{
		{"scopes", object{
			{"level", rangeOf(1, 16)}, {"cat", texts(cats)}, {"duty", texts{"analyst", "officer"}},
		}},
		{"attributes", object{{"user", person}, {"subject", person}, {"object", label}}},
		{"define", object{{"dominates", text("o.level <= s.level and o.cats <= s.cats")}}},
		{"rules", object{
			{"create_subject", text("s.level <= u.level and s.cats <= u.cats and s.duty == u.duty")},
			{"modify_subject", text("s'.level <= u.level and s'.cats <= u.cats and s'.duty == s.duty")},
			{"modify_object", object{
				{"raise", text("dominates and o.level <= o'.level and o'.level <= s.level and o.cats <= o'.cats and o'.cats <= s.cats")},
				{"release", text("s.duty == officer and o.level <= s.level and exists(c in s.cats, o'.cats == o.cats - {c}) and only(o.cats)")},
				{"lower", text("s.duty == officer and o.level <= s.level and o'.level < o.level and only(o.level)")},
			}},
		}},
		{"permissions", object{{"read", text("dominates")}}},
		{"users", object{
			{"ann", user(4, cats[:in.n/2], "analyst")},
			{"bob", user(16, cats, "analyst")},
			{"cy", user(12, ifSafe(in, cats[:in.n-1], cats), "officer")},
		}},
		{"subjects", object{{"me", object{{"id", text("ann")}, {"level", number(1)}, {"duty", text("analyst")}}}}},
		{"objects", object{{"it", object{{"level", number(9)}, {"cats", texts(cats[in.n-4:])}}}}},
	}
}

// approval lets a document be read that has its last approval and lacks another. It is unsafe when
// the middle stage can be revoked although the next one stands.
func approval(in instance) object {
	stages := in.names("t")
	var modify, users object
	for i, stage := range stages {
		acts, after, before := "s.stage == "+stage+" and ", "", ""
		if i > 0 {
			after = stages[i-1] + " in o.approved and "
		}
		if i+1 < in.n && (in.safe || i != in.n/2) {
			before = stages[i+1] + " not in o.approved and "
		}
		modify = append(modify,
			member{"approve_" + stage, textf("%s%so'.approved == o.approved + {%s}", acts, after, stage)},
			member{"revoke_" + stage, textf("%s%so'.approved == o.approved - {%s}", acts, before, stage)})
		users = append(users, member{"head_" + stage, object{{"stage", text(stage)}}})
	}
	approver := object{{"stage", text("stage")}}
	return object{
		{"scopes", object{{"stage", texts(stages)}}},
		{"attributes", object{{"user", approver}, {"subject", approver}, {"object", object{{"approved", text("set of stage")}}}}},
		{"rules", object{{"create_subject", text("s.stage == u.stage")}, {"modify_object", modify}}},
		{"permissions", object{{"read", text(stages[in.n-1] + " in o.approved and o.approved != stage")}}},
		{"users", users},
		{"subjects", object{{"me", object{{"id", text(users[0].key)}, {"stage", text(stages[0])}}}}},
		{"objects", object{{"it", object{}}}},
	}
}

// keepers has a row of locks that open in order, each by its own keeper. Keepers are scarce
// subjects: none can be created, and each must be spent for good before it opens its lock. Only a
// keeper who is not spent reads. It is safe when the reader alone keeps the middle lock.
func keepers(in instance) object {
	locks := in.names("k")
	keeper := func(i int) object {
		return object{{"id", text("ann")}, {"key", text(locks[i])}, {"after", text(locks[i-1])}, {"phase", text("fresh")}}
	}
	subjects := object{{"me", keeper(in.n / 2)}}
	for i := 1; i < in.n; i++ {
		if !in.safe || i != in.n/2 {
			subjects = append(subjects, member{"keeper_" + locks[i], keeper(i)})
		}
	}
	return object{
		{"scopes", object{{"lock", texts(locks)}, {"phase", texts{"fresh", "spent"}}}},
		{"attributes", object{
			{"subject", object{{"key", text("lock")}, {"after", text("lock")}, {"phase", text("phase")}}},
			{"object", object{{"open", text("set of lock")}}},
		}},
		{"rules", object{
			{"modify_subject", object{{"spend", text("s'.phase == spent and only(s.phase)")}}},
			{"modify_object", object{{"unlock", text("s.phase == spent and s.after in o.open and o'.open == o.open + {s.key}")}}},
		}},
		{"permissions", object{{"read", text("s.phase == fresh and " + locks[in.n-1] + " in o.open")}}},
		{"users", plainUsers([]string{"ann"})},
		{"subjects", subjects},
		{"objects", object{{"it", object{{"open", texts(locks[:1])}}}}},
	}
}
