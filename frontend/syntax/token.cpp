#include "frontend/syntax/token.hpp"

#include <algorithm>

#include "frontend/syntax/characters.hpp"
#include "frontend/text/decode.hpp"

namespace plcmc::frontend::syntax {

void Excerpt::drop(std::size_t bytes) {
  const char* at = text.data();
  text.remove_prefix(std::min(bytes, text.size()));
  while (!anchors.empty() && anchors.front().at <= text.data()) {
    at = anchors.front().at;
    start = anchors.front().location;
    anchors = anchors.subspan(1);
  }
  for (const char* const end = text.data(); at != end; ++at) {
    if (*at == '\n') {
      ++start.line;
      start.column = 1;
    } else if (text::startsCharacter(*at)) {
      ++start.column;
    }
  }
}

bool Token::is(std::string_view spelling) const {
  return text.size() == spelling.size() && startsWithWord(text, spelling);
}

bool Token::isAnyOf(std::string_view spellings) const { return isListed(text, spellings); }

}  // namespace plcmc::frontend::syntax
