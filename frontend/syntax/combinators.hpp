#pragma once

// Spirit X3 over tokens: the terminals, directives and actions that the grammars are written in.
//
// A rule builds its node through actions. It commits at its first token: what must follow is wrapped in
// `need`, so nothing is parsed twice and a half-built node is never kept by mistake.

#include <boost/spirit/home/x3/auxiliary/eps.hpp>
#include <boost/spirit/home/x3/core.hpp>
#include <boost/spirit/home/x3/nonterminal/rule.hpp>
#include <boost/spirit/home/x3/operator.hpp>

#include "frontend/syntax/parser.hpp"

namespace plcmc::frontend::syntax::grammar {

namespace x3 = boost::spirit::x3;

template <class Context>
Parser& parserOf(const Context& context) {
  return x3::get<Parser>(context);
}

/// Runs a rule, for the functions by which one grammar calls another.
template <class Rule, class Node>
bool run(const Rule& rule, Parser& parser, Cursor& at, Node& node) {
  return rule.parse(at, parser.end(), x3::make_context<Parser>(parser), x3::unused, node);
}

// Terminals

/// One token out of `spellings`, which have a space between each two.
struct Spelt : x3::parser<Spelt> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;
  std::string_view spellings;

  template <class... Rest>
  bool parse(Cursor& at, const Rest&...) const {
    if (!at->isAnyOf(spellings)) return false;
    ++at;
    return true;
  }
};

constexpr Spelt operator""_t(const char* text, std::size_t size) { return {{}, {text, size}}; }

/// Consumes nothing, and succeeds where `test` does.
struct Ahead : x3::parser<Ahead> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;
  bool (*test)(Cursor);

  template <class... Rest>
  bool parse(Cursor& at, const Rest&...) const {
    return test(at);
  }
};

constexpr Ahead ahead(bool (*test)(Cursor)) { return {{}, test}; }

/// A reading function as a parser whose attribute is what it reads.
template <class Node>
struct Reads : x3::parser<Reads<Node>> {
  using attribute_type = Node;
  static constexpr bool has_attribute = true;
  bool (*read)(Parser&, Cursor&, Node&);

  template <class Context, class Enclosing>
  bool parse(Cursor& at, Cursor, const Context& context, Enclosing&, Node& node) const {
    return read(parserOf(context), at, node);
  }
  template <class Context, class Enclosing>
  bool parse(Cursor& at, Cursor, const Context& context, Enclosing&, x3::unused_type) const {
    Node ignored;
    return read(parserOf(context), at, ignored);
  }
};

template <class Node>
constexpr Reads<Node> reads(bool (*read)(Parser&, Cursor&, Node&)) {
  return {{}, read};
}

/// A reading function as a parser that works on the enclosing rule's node.
template <class Node>
struct Fills : x3::parser<Fills<Node>> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;
  static constexpr bool has_action = true;
  bool (*read)(Parser&, Cursor&, Node&);

  template <class Context>
  bool parse(Cursor& at, Cursor, const Context& context, Node& node, x3::unused_type) const {
    return read(parserOf(context), at, node);
  }
};

template <class Node>
constexpr Fills<Node> fills(bool (*read)(Parser&, Cursor&, Node&)) {
  return {{}, read};
}

/// A reading function that builds nothing, as a parser.
struct Step : x3::parser<Step> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;
  bool (*read)(Parser&, Cursor&);

  template <class Context, class... Rest>
  bool parse(Cursor& at, Cursor, const Context& context, const Rest&...) const {
    return read(parserOf(context), at);
  }
};

constexpr Step step(bool (*read)(Parser&, Cursor&)) { return {{}, read}; }

inline constexpr auto semicolon = step(readSemicolon);
inline constexpr auto name = reads(readName);
inline constexpr auto qualifiedName = reads(readQualifiedName);
inline constexpr auto expression = reads(readExpression);
inline constexpr auto valueOrRange = reads(readValueOrRange);
inline constexpr auto initialValue = reads(readInitialValue);
inline constexpr auto argumentList = reads(readArguments);
inline constexpr auto type = reads(readType);

// Directives

/// Runs its subject through `around(parser, at, subject)`.
template <class Subject, class Around>
struct Directive : x3::unary_parser<Subject, Directive<Subject, Around>> {
  static constexpr bool is_pass_through_unary = true;
  Around around;

  constexpr Directive(const Subject& inner, Around wrapper)
      : x3::unary_parser<Subject, Directive>(inner), around(wrapper) {}

  template <class Context, class Enclosing, class Attribute>
  bool parse(Cursor& at, Cursor last, const Context& context, Enclosing& node, Attribute& attribute) const {
    return around(parserOf(context), at,
                  [&] { return this->subject.parse(at, last, context, node, attribute); });
  }
};

/// Where `subject` fails, reports "expected `what`" and throws SyntaxError.
template <class Subject>
constexpr auto need(const Subject& subject, const char* what) {
  return Directive(subject, [what](Parser& parser, Cursor& at, const auto& parse) {
    if (!parse()) parser.fail(at, what);
    return true;
  });
}

/// A token that must come next.
struct Needed : x3::parser<Needed> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;
  std::string_view spelling;

  template <class Context, class... Rest>
  bool parse(Cursor& at, Cursor, const Context& context, const Rest&...) const {
    if (!at->is(spelling)) parserOf(context).fail(at, inQuotes(spelling));
    ++at;
    return true;
  }
};

constexpr Needed need(Spelt token) { return {{}, token.spellings}; }

/// Every cycle of rules passes through one of these, which bounds the depth of the stack.
template <class Subject>
constexpr auto nested(const Subject& subject) {
  return Directive(subject, [](Parser& parser, Cursor& at, const auto& parse) {
    const Parser::Level level(parser, at);
    return parse();
  });
}

/// After a SyntaxError in `subject`, goes on from the token that `resume` finds.
template <class Subject>
constexpr auto recover(const Subject& subject, Cursor (*resume)(Cursor)) {
  return Directive(subject, [resume](Parser&, Cursor& at, const auto& parse) {
    try {
      return parse();
    } catch (const SyntaxError& error) {
      at = resume(error.at);
      return true;
    }
  });
}

/// `subject`, then `keyword`. If that is missing, says what it would close, and goes on as if it were there.
template <class Subject>
constexpr auto closedBy(std::string_view keyword, const Subject& subject) {
  return Directive(subject, [keyword](Parser& parser, Cursor& at, const auto& parse) {
    const Cursor opener = at;
    if (!parse()) return false;
    parser.close(opener, at, keyword);
    return true;
  });
}

/// Skips tokens up to the first for which `stop` holds, or the end.
constexpr auto skipUntil(bool (*stop)(Cursor)) {
  return Directive(x3::eps, [stop](Parser&, Cursor& at, const auto&) {
    while (!at->isEnd() && !stop(at)) ++at;
    return true;
  });
}

// Actions

/// Makes the attribute the rule's node.
inline constexpr auto become = [](auto& context) { x3::_val(context) = std::move(x3::_attr(context)); };

template <class Node, class Field>
constexpr auto into(Field Node::* field) {
  return [field](auto& context) { x3::_val(context).*field = std::move(x3::_attr(context)); };
}

template <class Node, class Item>
constexpr auto onto(std::vector<Item> Node::* list) {
  return [list](auto& context) { (x3::_val(context).*list).push_back(std::move(x3::_attr(context))); };
}

/// For a rule whose node is a list.
inline constexpr auto append = [](auto& context) {
  x3::_val(context).push_back(std::move(x3::_attr(context)));
};

template <class Node, class Field>
constexpr auto set(Field Node::* field, Field value) {
  return [field, value](auto& context) { x3::_val(context).*field = value; };
}

/// Gives the node its kind, and the location of the token just matched.
template <class Kind>
constexpr auto start(Kind kind) {
  return [kind](auto& context) {
    x3::_val(context).kind = kind;
    x3::_val(context).location = x3::_where(context).begin()[-1].location;
  };
}

template <class Node, class Attribute>
constexpr auto with(void (*change)(Node&, Attribute)) {
  return [change](auto& context) { change(x3::_val(context), std::move(x3::_attr(context))); };
}

}  // namespace plcmc::frontend::syntax::grammar
