package workload

import "fmt"

// This file has the families with few people, and numbers up to N.

// purchase pays an order that two managers have signed, or one if it is small, and asks for a large
// one that is paid with fewer. It is unsafe when the amount can be edited after the release.
func purchase(in instance) object {
	small := in.n / 20
	person := declared("job: job", "limit: amount")
	user := func(job text, limit int) object { return object{{"job", job}, {"limit", number(limit)}} }
	return object{
		{"scopes", object{
			{"job", texts{"clerk", "manager", "payer"}}, {"stage", chainOf("draft", "submitted", "approved", "paid")}, {"amount", rangeOf(0, in.n)},
		}},
		{"attributes", object{{"user", person}, {"subject", person},
			{"object", declared("requester: UId", "amount: amount", "stage: stage", "signers: set of UId")}}},
		{"rules", object{{"create_subject", text("s.job == u.job and s.limit <= u.limit")}, {"modify_object", declared(
			"edit: s.id == o.requester and o.stage <= "+ifSafe(in, "draft", "approved")+" and only(o.amount)",
			"submit: s.id == o.requester and o.stage == draft and o'.stage == submitted and only(o.stage)",
			"sign: o.stage == submitted and s.job == manager and s.id != o.requester and o.amount <= s.limit"+
				" and o'.signers == o.signers + {s.id} and only(o.signers)",
			"recall: s.id == o.requester and o.stage < paid and o'.stage == draft and o'.signers == {} and only(o.stage, o.signers)",
			fmt.Sprintf("release: o.stage == submitted and (size(o.signers) >= 2 or (o.signers != {} and o.amount <= %d))"+
				" and o'.stage == approved and only(o.stage)", small),
			"pay: s.job == payer and o.stage == approved and o'.stage == paid and only(o.stage)")}}},
		{"permissions", object{{"read", textf("o.stage == paid and o.amount > %d and size(o.signers) < 2", small)}}},
		{"users", object{{"ria", user("clerk", 0)}, {"max", user("manager", in.n/5)}, {"cora", user("manager", in.n)}, {"pat", user("payer", 0)}}},
		{"subjects", object{{"me", append(object{{"id", text("ria")}}, user("clerk", 0)...)}}},
		{"objects", object{{"it", object{{"requester", text("ria")}, {"amount", number(1)}, {"stage", text("draft")}}}}},
	}
}

// budget keeps what is spent within what is committed, that within what is granted, and that within
// the authority of a director. It is unsafe when a grant can be cut below what is committed.
func budget(in instance) object {
	person, most := declared("authority: money"), in.n-in.n/4
	return object{
		{"scopes", object{{"money", rangeOf(0, in.n)}}},
		{"attributes", object{{"user", person}, {"subject", person}, {"object", declared("granted: money", "committed: money", "spent: money")}}},
		{"rules", object{{"create_subject", text("s.authority <= u.authority")}, {"modify_object", declared(
			"grant: s.authority >= o'.granted and "+ifSafe(in, "o'.granted >= o.committed and ", "")+"only(o.granted)",
			"commit: not (o'.committed > o.granted or o'.committed < o.spent) and only(o.committed)",
			"spend: o.spent < o'.spent and o'.spent <= o.committed and only(o.spent)")}}},
		{"permissions", object{{"read", textf("o.spent > o.granted or o.spent > %d", most)}}},
		{"users", object{{"ann", object{{"authority", number(0)}}}, {"director", object{{"authority", number(most)}}}}},
		{"subjects", object{{"me", object{{"id", text("ann")}, {"authority", number(0)}}}}},
		{"objects", object{{"it", object{{"granted", number(0)}, {"committed", number(0)}, {"spent", number(0)}}}}},
	}
}

// lease has times from -N-1 to N, which at its full size are all 64-bit integers, and asks for a use
// after the lease's end or at the end of time. It is unsafe when the end can be moved into the past.
func lease(in instance) object {
	first := -in.n - 1
	return alone(object{{"time", rangeOf(first, in.n)}}, declared("now: time", "starts: time", "ends: time", "used: time"),
		object{{"now", number(first)}, {"starts", number(first / 2)}, {"ends", number(in.n / 2)}, {"used", number(first)}},
		textf("o.used > o.ends or o.used == %d", in.n),
		"tick: o'.now > o.now and only(o.now)",
		"use: o.starts <= o.now and o.now <= o.ends and o'.used == o.now and only(o.used)",
		fmt.Sprintf("extend: o'.ends > o.ends and o'.ends != %d and only(o.ends)", in.n),
		"shorten: o'.ends < o.ends and o'.ends >= "+ifSafe(in, "o.now", "o.starts")+" and only(o.ends)")
}
