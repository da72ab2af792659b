#include "frontend/syntax/parse.hpp"

#include "frontend/import/xml_import.hpp"
#include "frontend/syntax/characters.hpp"
#include "frontend/syntax/parser.hpp"

namespace plcmc::frontend::syntax {

File parseFile(FileId file, std::string_view text, Diagnostics& diagnostics) {
  const Excerpt source{text, {file, 1, 1}};
  File tree;
  Messages messages;
  try {
    if (text.size() > kMaxSourceBytes) {
      messages.fatal(source.start, "this file is larger than the limit of " +
                                       std::to_string(kMaxSourceBytes >> 20) + " MiB");
    }
    if (peek(text, skipWhile(text, 0, isBlank)) == '<') {
      import::readXml(source, messages, tree);
    } else {
      Parser parser(source, messages, "the file");
      readUnits(parser, tree);
    }
  } catch (const ParseAbandoned&) {
    tree = {};
  }
  messages.moveTo(diagnostics);
  return tree;
}

std::optional<Expression> parseExpression(std::string_view text, SourceLocation start,
                                          Diagnostics& diagnostics) {
  Messages messages;
  std::optional<Expression> expression;
  try {
    expression = readWhole({text, start}, messages, readExpression);
  } catch (const ParseAbandoned&) {
    expression.reset();
  }
  messages.moveTo(diagnostics);
  return expression;
}

}  // namespace plcmc::frontend::syntax
