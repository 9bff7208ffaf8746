package workload

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// This file has the organizations of N people, of whom hardly two are alike. The first few are placed
// so that the attack exists. The others are drawn at random, and cannot spoil the safe form.

// census draws the people of an organization, the same ones for each seed and form.
type census struct {
	*rand.Rand
	people, groups []string
}

// newCensus has a group for every ten people, and no fewer than the attacks need.
func newCensus(in instance) census {
	groups := instance{n: max(3, in.n/10), random: in.random}
	return census{rand.New(rand.NewPCG(uint64(in.n), 0)), in.names("u"), groups.names("g")}
}

// sample draws from fewest to most different items, in time that does not grow with their number.
func (c census) sample(items []string, fewest, most int) (drawn texts) {
	for count := min(len(items), fewest+c.IntN(most-fewest+1)); len(drawn) < count; {
		if item := c.oneOf(items...); !slices.Contains(drawn, item) {
			drawn = append(drawn, item)
		}
	}
	return drawn
}

func (c census) oneOf(items ...string) string { return items[c.IntN(len(items))] }

// job draws the rare job for 1 in 100, the uncommon one for 9, and else the usual one.
func (c census) job(usual, uncommon, rare text) text {
	switch draw := c.IntN(100); {
	case draw < 1:
		return rare
	case draw < 10:
		return uncommon
	}
	return usual
}

// everyone gives the first people the placed attributes, and draws those of the others.
func (c census) everyone(draw func() object, placed ...object) object {
	users := make(object, len(c.people))
	for i, name := range c.people {
		if i < len(placed) {
			users[i] = member{name, placed[i]}
		} else {
			users[i] = member{name, draw()}
		}
	}
	return users
}

// sessions gives each user a subject with the same attributes. That of one of them is me.
func sessions(users object, me int) object {
	subjects := make(object, len(users))
	for i, user := range users {
		attributes, _ := user.value.(object)
		subjects[i] = member{"s-" + user.key, append(object{{"id", text(user.key)}}, attributes...)}
	}
	subjects[me].key = "me"
	return subjects
}

// drive is a shared drive with folders, links, labels and more documents than people, and asks
// whether a guest can read one. It is safe when that is locked. If it is only confidential, the owner
// can hand it to the one member of hr, who lowers the label and shares it.
func drive(in instance) object {
	c := newCensus(in)
	groups, firstGuest := append([]string{"hr"}, c.groups...), in.n-max(1, in.n/20)
	staff := c.people[:firstGuest]
	users := c.everyone(func() object { return object{{"groups", c.sample(c.groups, 1, 4)}, {"guest", text("no")}} },
		object{{"groups", texts{"hr", c.groups[0]}}, {"guest", text("no")}})
	for i := firstGuest; i < in.n; i++ {
		users[i].value = object{{"groups", texts{}}, {"guest", text("yes")}}
	}
	var folders, inherits texts
	var inFolder []object
	for i, group := range groups {
		view := []string{group, groups[(i+1+c.IntN(len(groups)-1))%len(groups)]}
		folders = append(folders, "f_"+group)
		inherits = append(inherits, fmt.Sprintf("(o'.folder == f_%s and o'.view == %s and o'.edit == {%[1]s})", group, in.braces(view...)))
		inFolder = append(inFolder, object{{"folder", text(folders[i])}, {"view", texts(view)}, {"edit", texts{group}}})
	}
	file := func(owner, label string) object {
		return append(object{
			{"owner", text(owner)}, {"label", text(label)}, {"link", text("off")}, {"reshare", text(c.oneOf("no", "yes"))},
			{"viewers", c.sample(staff, 0, 4)}, {"editors", c.sample(staff, 0, 2)},
		}, inFolder[1+c.IntN(len(c.groups))]...)
	}
	objects := object{{"it", file(staff[1], ifSafe(in, "locked", "confidential"))}}
	for _, name := range (instance{n: in.n * 5 / 2}).names("d") {
		objects = append(objects, member{name, file(c.oneOf(staff...), c.oneOf("open", "internal", "internal", "internal", "confidential", "locked"))})
	}
	person := declared("groups: set of group", "guest: flag")
	return object{
		{"scopes", object{
			{"group", texts(groups)}, {"folder", folders}, {"flag", texts{"no", "yes"}},
			{"link", chainOf("off", "staff", "anyone")}, {"label", chainOf("open", "internal", "confidential", "locked")},
		}},
		{"attributes", object{{"user", person}, {"subject", person}, {"object", declared(
			"owner: UId", "folder: folder", "view: set of group", "edit: set of group", "viewers: set of UId", "editors: set of UId",
			"link: link", "label: label", "reshare: flag")}}},
		{"define", declared(
			"guests: "+in.braces(c.people[firstGuest:]...),
			"owns: s.id == o.owner",
			"edits: owns or s.id in o.editors or s.groups & o.edit != {}",
			"shares: owns or (edits and o.reshare == yes)",
			"no_leak: o'.label >= confidential implies ((o'.viewers + o'.editors) & guests == {} and o'.link == off)",
			"inherits: "+strings.Join(inherits, " or "))},
		{"rules", object{{"create_subject", text("s.groups == u.groups and s.guest == u.guest")}, {"modify_object", declared(
			"share: shares and no_leak and only(o.viewers, o.editors)",
			"set_link: shares and no_leak and only(o.link)",
			"allow_reshare: owns and only(o.reshare)",
			"transfer: owns and o'.owner not in guests and only(o.owner)",
			"move: edits and inherits and s.groups & o'.edit != {} and only(o.folder, o.view, o.edit)",
			"raise_label: edits and o'.label > o.label and no_leak and only(o.label)",
			"lower_label: owns and hr in s.groups and o.label != locked and only(o.label)")}}},
		{"permissions", declared(
			"read: edits or s.id in o.viewers or s.groups & o.view != {} or o.link == anyone or (o.link == staff and s.guest == no)",
			"write: edits")},
		{"users", users}, {"subjects", sessions(users, firstGuest)}, {"objects", objects},
	}
}

// firm has sessions that activate groups, some of which conflict. Leads share a document with their
// groups, and an officer lowers its level once two have approved. It is safe when the level cannot
// fall to that of the reader. The attack takes two leads and an officer.
func firm(in instance) object {
	c := newCensus(in)
	g := c.groups
	user := func(groups texts, level int, job text) object {
		return object{{"groups", groups}, {"level", number(level)}, {"job", job}}
	}
	users := c.everyone(func() object { return user(c.sample(g, 3, 3), 1+c.IntN(4), c.job("staff", "lead", "officer")) },
		user(g[2:3], 2, "staff"), user(g[:2], 4, "lead"), user(g[1:3], 4, "lead"), user(g[1:2], 4, "officer"), user(g[:1], 1, "staff"))
	activate := []string{"s'.groups <= u.groups and only(s.groups)"}
	for i := 0; i < len(g)/2 && len(g) > 4; i++ {
		activate = append(activate, "not ("+in.braces(c.sample(g[3:], 2, 2)...)+" <= s'.groups)")
	}
	person := declared("groups: set of group", "level: level", "job: job")
	return object{
		{"scopes", object{{"group", texts(g)}, {"level", rangeOf(1, 4)}, {"job", texts{"staff", "lead", "officer"}}}},
		{"attributes", object{{"user", person}, {"subject", person},
			{"object", declared("owner: UId", "groups: set of group", "level: level", "approvers: set of UId")}}},
		{"define", declared("member: s.groups & o.groups != {} and o.level <= s.level")},
		{"rules", object{
			{"create_subject", text("s.groups == {} and s.level <= u.level and s.job == u.job")},
			{"modify_subject", declared("activate: " + strings.Join(activate, " and "))},
			{"modify_object", declared(
				"share: member and s.job == lead and exists(g in s.groups, o'.groups == o.groups + {g}) and o'.approvers == {}"+
					" and only(o.groups, o.approvers)",
				"approve: member and s.job != staff and s.id != o.owner and o'.approvers == o.approvers + {s.id} and only(o.approvers)",
				"lower: member and s.job == officer and size(o.approvers) >= 2 and o'.level < o.level and o'.level >= "+ifSafe(in, "3", "1")+
					" and o'.approvers == {} and only(o.level, o.approvers)",
				"adopt: member and s.job == lead and o'.owner == s.id and only(o.owner)")},
		}},
		{"permissions", declared("read: member or s.id == o.owner")},
		{"users", users},
		{"subjects", object{{"me", append(object{{"id", text(c.people[0])}}, user(nil, 2, "staff")...)}}},
		{"objects", object{{"it", object{{"owner", text(c.people[4])}, {"groups", texts(g[:1])}, {"level", number(4)}}}}},
	}
}

// clinic has only initial subjects, who go on and off shift. A record may move to an open ward only
// once its notes are redacted. It is unsafe when a doctor can write private notes there.
func clinic(in instance) object {
	c := newCensus(in)
	wards := c.groups
	open := wards[len(wards)*2/3:]
	worker := func(wards texts, job text, shift string) object {
		return object{{"wards", wards}, {"job", job}, {"shift", text(shift)}}
	}
	staff := c.everyone(func() object {
		return worker(c.sample(wards, 1, 3), c.job("nurse", "doctor", "registrar"), c.oneOf("off", "on"))
	},
		worker(open[:1], "nurse", "off"), worker(texts{wards[0], wards[1]}, "doctor", "off"),
		worker(wards[1:2], "registrar", "off"), worker(texts{wards[1], open[0]}, "doctor", "off"))
	return object{
		{"scopes", object{
			{"ward", texts(wards)}, {"job", texts{"nurse", "doctor", "registrar"}}, {"shift", texts{"off", "on"}}, {"notes", texts{"redacted", "private"}},
		}},
		{"attributes", object{{"subject", declared("wards: set of ward", "job: job", "shift: shift")}, {"object", declared("ward: ward", "notes: notes")}}},
		{"define", declared("open: "+in.braces(open...), "attends: s.shift == on and o.ward in s.wards")},
		{"rules", object{{"modify_subject", declared("clock: s'.shift != s.shift and only(s.shift)")}, {"modify_object", declared(
			"transfer: attends and s.job == doctor and o'.ward in s.wards and (o'.ward in open implies o.notes == redacted) and only(o.ward)",
			"redact: attends and s.job == registrar and o'.notes == redacted and only(o.notes)",
			"annotate: attends and s.job == doctor and "+ifSafe(in, "o.ward not in open and ", "")+"o'.notes == private and only(o.notes)")}}},
		{"permissions", declared("read: attends and o.notes == private")},
		{"users", plainUsers(c.people)}, {"subjects", sessions(staff, 0)},
		{"objects", object{{"it", object{{"ward", text(wards[0])}, {"notes", text("private")}}}}},
	}
}

// expenses gives each person a limit of up to N², and asks whether a user's claim on the first
// department can be approved above the limits of all its managers. It is unsafe when a claim can be
// moved there after another department has approved it.
func expenses(in instance) object {
	c := newCensus(in)
	c.people[0] = checkedUser
	top := in.n * in.n
	user := func(department string, job text, limit int) object {
		if department == c.groups[0] {
			limit /= 2
		}
		return object{{"department", text(department)}, {"job", job}, {"limit", number(limit)}}
	}
	users := c.everyone(func() object { return user(c.oneOf(c.groups...), c.job("clerk", "manager", "auditor"), c.IntN(top)) },
		user(c.groups[0], "clerk", 0), user(c.groups[0], "manager", top), user(c.groups[1], "manager", top))
	person := declared("department: department", "job: job", "limit: money")
	return object{
		{"scopes", object{
			{"department", texts(c.groups)}, {"job", texts{"clerk", "manager", "auditor"}}, {"money", rangeOf(0, top)}, {"state", texts{"draft", "approved"}},
		}},
		{"attributes", object{{"user", person}, {"subject", person},
			{"object", declared("claimant: UId", "department: department", "total: money", "state: state")}}},
		{"rules", object{{"create_subject", text("s.department == u.department and s.job == u.job and s.limit == u.limit")}, {"modify_object", declared(
			"amend: s.id == o.claimant and (o.state == draft or o'.total < o.total) and only(o.total)",
			"rebook: s.id == o.claimant and "+ifSafe(in, "o.state == draft and ", "")+"only(o.department)",
			"approve: s.job == manager and s.department == o.department and s.limit >= o.total and o'.state == approved and only(o.state)",
			"query: s.job == auditor and o'.state == draft and only(o.state)")}}},
		{"permissions", object{{"read", textf("s.id == o.claimant and o.state == approved and o.department == %s and o.total > %d", c.groups[0], top/2)}}},
		{"users", users},
		{"objects", object{{"it", object{{"claimant", text(checkedUser)}, {"department", text(c.groups[0])}, {"total", number(1)}, {"state", text("draft")}}}}},
	}
}

// review asks whether a user can be both the author of a change and one of its reviewers. Admins let
// their teams in. It is unsafe when a push leaves the reviews standing.
func review(in instance) object {
	c := newCensus(in)
	c.people[0] = checkedUser
	g := c.groups
	user := func(teams texts, job text) object { return object{{"teams", teams}, {"job", job}} }
	users := c.everyone(func() object { return user(c.sample(g, 1, 4), c.job("developer", "admin", "bot")) },
		user(g[2:3], "developer"), user(g[:2], "admin"), user(g[1:3], "admin"))
	person := declared("teams: set of team", "job: job")
	return object{
		{"scopes", object{{"team", texts(g)}, {"job", texts{"developer", "admin", "bot"}}}},
		{"attributes", object{{"user", person}, {"subject", person}, {"object", declared("teams: set of team", "author: UId", "reviewers: set of UId")}}},
		{"define", declared("contributes: exists(t in s.teams, t in o.teams)")},
		{"rules", object{{"create_subject", text("s.teams <= u.teams and s.job == u.job")}, {"modify_object", declared(
			"invite: contributes and s.job == admin and o.teams <= o'.teams and o'.teams - o.teams <= s.teams and only(o.teams)",
			"push: contributes and o'.author == s.id and o'.teams == o.teams and o'.reviewers == "+ifSafe(in, "{}", "o.reviewers"),
			"accept: contributes and s.job != bot and s.id != o.author and o'.reviewers == o.reviewers + {s.id} and only(o.reviewers)",
			"dismiss: contributes and s.job != developer and o'.reviewers < o.reviewers and only(o.reviewers)")}}},
		{"permissions", declared("read: s.id == o.author and o.author in o.reviewers")},
		{"users", users},
		{"objects", object{{"it", object{{"teams", texts(g[:1])}, {"author", text(c.people[1])}}}}},
	}
}
