package cpl_test

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/abacsym/abacsym/internal/frontend/load"
	"github.com/abacsym/abacsym/internal/policy/diag"
)

// In this policy each name is one slip away from names of other kinds, sorts and scopes.
const confusingPolicy = `version: 1
scopes:
  role: [cook, boss, rule, team-a, "in"]
  rale: {chain: [book, moss, rile]}
  stage: [draft, signed, cool]
  num: {range: [-12, 12]}
attributes:
  user: {roles: set of role, rank: rale}
  subject: {roles: set of role, rolex: role, ranks: set of rale, rank: rale, odd-name: stage, count: num}
  object: {stage: stage, stages: set of stage, roled: role}
define:
  cooks: "{cook}"
  cooky: s.rolex == cook
  coop: draft
  limit: 2
  limits: s.ranks
  staged: o.stage == draft
  held: xs in s.roles
rules:
  modify_subject: `

func mistakesIn(t *testing.T, policy, formula string) diag.List {
	t.Helper()
	_, err := loadRule(policy, formula)
	list, ok := errors.AsType[diag.List](err)
	if err != nil && !ok {
		t.Fatal(err)
	}
	return list
}

func TestHints(t *testing.T) {
	for formula, want := range map[string]string{
		`s."odd-name" == nope`:                     "use one of: draft, signed, cool",
		"s.rolex == coo":                           `did you mean "cook"?`,
		`s."odd-name" == coo`:                      `did you mean "cool"?`,
		"s.roles == coos":                          `did you mean "cooks"?`,
		"cookz":                                    `did you mean "cooky"?`,
		"size(s.roles) < limitz":                   `did you mean "limit"?`,
		"book in limitz":                           `did you mean "limits"?`,
		"cook in s.rolez":                          `did you mean "roles"?`,
		"cook == s.rolez":                          `did you mean "rolex"?`,
		"book in s.rolez":                          "declare it under attributes",
		"coook in s.rolez":                         `did you mean "roles"?`,
		"exists(x in rle, x in s.roles)":           `did you mean "role"?`,
		"exists(x in rle, x in s.ranks)":           `did you mean "rale"?`,
		"exists(xy in role, xz == s.rolex)":        `did you mean "xy"?`,
		"exists(xy in role, xz == s.rank)":         "use one of: book, moss, rile",
		"book in ranks":                            "did you mean s.ranks?",
		"cook in ranks":                            "",
		"cook in roled":                            `did you mean "role"?`,
		"s.rolex == team_a":                        `did you mean "team-a"? It needs the double quotes`,
		`s.rolex == "team_a"`:                      `did you mean "team-a"?`,
		"s.odd_name == draft":                      `did you mean "odd-name"? It needs the double quotes`,
		"s.count == -13":                           "use a whole number from -12 to 12",
		"stagd":                                    "", // modify_subject cannot see o
		"helt":                                     "",
		"exists(xs in role, helt)":                 `did you mean "held"?`,
		"s.rolex is cook":                          "",
		"s.rolex is cook AND true":                 "",
		"cook is s.roles":                          `did you mean "in"?`,
		"true AND true AND true":                   `did you mean "and"? Case matters`,
		"sise(s.roles)":                            "the functions are exists, forall, size and only",
		"O.stage == draft":                         "attributes belong to u, s, s', o and o', and a value with a dot in it needs double quotes",
		"U.rank == book":                           `did you mean "u"? Case matters`,
		"exists(x in {bos}, x == x and x != cook)": `did you mean "boss"?`,
	} {
		if found := mistakesIn(t, confusingPolicy, formula); len(found) != 1 || found[0].Hint != want {
			t.Errorf("%s: got %v, want the hint %q", formula, found, want)
		}
	}
}

func TestAHintInADefineFitsEveryUse(t *testing.T) {
	policy := strings.Replace(confusingPolicy, "define:", "permissions: {read: slip in s.roles}\ndefine:\n  slip: ook", 1)
	for formula, want := range map[string]string{"true": `did you mean "cook"?`, "slip in s.ranks": "use one of"} {
		if found := mistakesIn(t, policy, formula); len(found) != 1 || !strings.HasPrefix(found[0].Hint, want) {
			t.Errorf("%s: got %v, want the hint %q", formula, found, want)
		}
	}
}

var (
	wordPattern = regexp.MustCompile(`"[^"]*"|\w+`)
	hintPattern = regexp.MustCompile(`^did you mean (.*)\?( It needs)?`)
)

// Every word of some right formulas is replaced by slips and by the policy's other words. Whatever is
// then offered must give a formula that loads.
func TestApplyingAHintMendsTheFormula(t *testing.T) {
	others := strings.Fields(`coo cooz rle rolez roles ranks rank stage stagd limitz bos ruls xz helt tru is ad exist sise ony O U team_a "coo" "rle"`)
	applied := 0
	for _, formula := range []string{
		`s.rolex == cook and "team-a" not in s'.roles`, "cooky or s.rank < moss", "exists(xs in role, held implies xs != boss)",
		"size(s.roles & cooks) <= limit", "forall(xy in {book, rile}, xy in limits) iff true", `only(s.roles) and coop == s."odd-name"`,
	} {
		for _, at := range wordPattern.FindAllStringIndex(formula, -1) {
			before, word, after := formula[:at[0]], formula[at[0]:at[1]], formula[at[1]:]
			for _, slip := range append(others, strings.ToUpper(word), word+"z", word[1:]) {
				found := mistakesIn(t, confusingPolicy, before+slip+after)
				if len(found) != 1 || !hintPattern.MatchString(found[0].Hint) {
					continue
				}
				hint := hintPattern.FindStringSubmatch(found[0].Hint)
				line := []rune(found[0].Source)
				start := found[0].Pos.Column - 1
				isQuoted := line[start] == '\\' // the formula is itself in double quotes
				if hint[2] == "" && !isQuoted && hint[1][0] == '"' {
					hint[1] = strings.Trim(hint[1], `"`)
				}
				applied++
				mended := string(line[:start]) + strings.ReplaceAll(hint[1], `"`, `\"`) + string(line[start+found[0].Width:])
				lines := strings.Split(confusingPolicy+strconv.Quote(before+slip+after), "\n")
				lines[found[0].Pos.Line-1] = mended
				if _, left := load.Bytes("p.yaml", []byte(strings.Join(lines, "\n")), load.Options{}); left != nil {
					t.Errorf("%s: %v, but then %v", before+slip+after, found, left)
				}
			}
		}
	}
	if applied < 150 {
		t.Errorf("only %d hints were applied", applied)
	}
}

func TestTrialsEndWithinTheirBudget(t *testing.T) {
	formula := strings.Repeat("s.rolex == coo or ", 40) + fmt.Sprintf("%200000s", "true")
	found := mistakesIn(t, confusingPolicy, formula)
	if len(found) != 40 || found[0].Hint != `did you mean "cook"?` || !strings.HasPrefix(found[39].Hint, "use one of") {
		t.Errorf("got %v", found)
	}
}

func TestRareMistakes(t *testing.T) {
	policy := strings.Replace(confusingPolicy, "  num:", "  back: {chain: [2, 1]}\n  num:", 1)
	for formula, want := range map[string]string{
		"s.odd-name == draft":             `put a name with a hyphen in double quotes: "odd-name"`,
		"cook in boss":                    "a set of one value is written {boss}",
		"cook in size(s.roles) + {}":      "there is no arithmetic on sizes",
		"cook in s.roles + (true)":        "a set is needed here",
		"cook in s.roles + cooky":         `formulas are joined with "and" and "or"`,
		"s.roles == 2":                    "count the members with size",
		"1 < 2":                           "the scope back does not order 1 and 2 as numbers",
		"role == s.rolex":                 "cannot compare a single value with a set",
		"s.roles' == {}":                  "the prime belongs before the dot",
		"s.{}":                            "expected the name of an attribute",
		"cook in s.roles\u200b":           "it is invisible",
		"exists(true in role, true)":      "expected the name of a variable",
		"exists(xs in role, held) | true": `write "or" between formulas`,
	} {
		if found := mistakesIn(t, policy, formula); len(found) == 0 || !strings.Contains(found[0].Error(), want) {
			t.Errorf("%s: got %v, want %q", formula, found, want)
		}
	}
}
