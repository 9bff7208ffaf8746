# Its invariants compare numbers and sizes, which takes version 2 of the certificate.
version: 1
scopes:
  amount: {range: [-5, 9223372036854775807]}
  item: {range: [1, 30]}
attributes:
  user: {limit: amount}
  subject: {limit: amount}
  object: {spent: amount, budget: amount, asked: set of item, granted: set of item}
rules:
  create_subject: s.limit <= u.limit
  modify_object:
    spend: o'.spent <= o.budget and only(o.spent)
    raise: o'.budget > o.budget and o'.budget <= s.limit and only(o.budget)
    ask: exists(x in item, o'.asked == o.asked + {x}) and only(o.asked)
    grant: >-
      size(o.granted) < size(o.asked) and exists(x in item, o'.granted == o.granted + {x})
      and size(o'.granted - o.asked) <= 3 and only(o.granted)
permissions:
  overspent: o.spent > o.budget
  lavish: o.spent > 5000000000
  large: o.spent >= 5000000000
  surplus: size(o.granted) > size(o.asked)
  unasked: size(o.granted - o.asked) > 3
users: {ann: {limit: 100}, bob: {limit: 5000000000}}
objects: {order: {spent: -5, budget: 0}}
checks:
  overspent: {user: ann, object: order, permission: overspent}
  lavish: {user: ann, object: order, permission: lavish}
  large: {user: ann, object: order, permission: large, expect: unsafe}
  surplus: {user: ann, object: order, permission: surplus}
  unasked: {user: ann, object: order, permission: unasked}
