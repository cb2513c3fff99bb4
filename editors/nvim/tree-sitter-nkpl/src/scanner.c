// The layout rules of NKPL, and the empty tokens that finish unfinished text.
//
// At each gap between two tokens the scanner looks past blanks and comments at
// the next token, and decides whether the statement ends in that gap.

#include "tree_sitter/alloc.h"
#include "tree_sitter/parser.h"

#include <string.h>

// In the order of `externals` in grammar.js.
enum TokenType {
  END,               // the end of a statement
  MISSING,           // an operand or value, before an operator, a closing bracket or the end
  MISSING_AT_END,    // any other part, before the end only
  MISSING_IN_HEADER, // the same, between `for` and its body
  COMMENT_RUN,       // empty; comes before the comments of a gap inside a statement
  COMMENT,
  BEFORE_VALUES,     // empty; says that a binding or a `print` has values, and no policy
};

typedef struct {
  // How many comments of the current gap are still to be scanned. The gap is
  // known not to end the statement. Without the count, each comment of a long
  // run would look past all those after it again.
  uint32_t comments;
} Scanner;

// What the token after a gap can be.
typedef enum {
  NEXT_EOF,
  // These cannot start an operand.
  NEXT_TIMES,      // `*`, which is also the star
  NEXT_POSTFIX,
  // Nor can these, and they continue a statement even in column 1.
  NEXT_CLOSE,      // `)`
  NEXT_PLUS_MINUS,
  NEXT_OPERATOR,   // `}`, or any other symbol that joins two expressions
  // These too continue a statement.
  NEXT_EQUALS,
  NEXT_DOTS,
  NEXT_INFIX,      // any other symbol that needs something on both sides

  NEXT_SLASH,
  NEXT_OPEN,       // `(`
  NEXT_LITERAL,    // a number, an address, a string or `{`
  NEXT_FIELD,
  NEXT_KEYWORD,    // a word that only starts a statement
  NEXT_PACKET_SET, // `forward` or `backward`
  NEXT_WORD_FIELD, // the name `field`
  NEXT_NAME,
  NEXT_OTHER,
} Next;

typedef struct {
  Next next;
  uint32_t comments;
  bool new_line; // the token is the first of its line
  bool indented;
} Gap;

static bool is_line_break(int32_t c) { return c == '\n' || c == '\r'; }

static bool is_blank(int32_t c) {
  return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == 0xA0 || c == 0x1680 ||
         (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x205F || c == 0x3000;
}

static bool is_minus(int32_t c) { return c == '-' || c == 0x2212; }

static bool is_digit(int32_t c) { return c >= '0' && c <= '9'; }

// is_letter accepts nearly everything beyond ASCII, because C has no Unicode
// tables. It leaves out only the blocks that hold NKPL's symbols.
static bool is_letter(int32_t c) {
  if (c < 0x80) return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  if (c >= 0x2000 && c < 0x2C00) return c >= 0x2071 && c <= 0x214F;
  return (c >= 0xC0 && !is_blank(c)) || c == 0xAA || c == 0xB5 || c == 0xBA;
}

static bool is_name_part(int32_t c) {
  return is_letter(c) || is_digit(c) || c == '_' || c == '\'' || (c >= 0x2032 && c <= 0x2034);
}

static void advance(TSLexer *lexer) { lexer->advance(lexer, false); }

static void finish_line(TSLexer *lexer) {
  while (!lexer->eof(lexer) && !is_line_break(lexer->lookahead)) advance(lexer);
}

static Next read_word(TSLexer *lexer) {
  static const struct { const char *word; Next next; } words[] = {
      {"check", NEXT_KEYWORD},    {"import", NEXT_KEYWORD}, {"print", NEXT_KEYWORD},
      {"graphviz", NEXT_KEYWORD}, {"for", NEXT_KEYWORD},    {"forward", NEXT_PACKET_SET},
      {"backward", NEXT_PACKET_SET}, {"field", NEXT_WORD_FIELD}, {"xor", NEXT_OTHER},
      {"intersect", NEXT_OTHER},
  };
  char word[sizeof "intersect" + 1] = {0}; // one more, to tell a longer word
  for (size_t n = 0; is_name_part(lexer->lookahead); n++) {
    if (n < sizeof word - 1) word[n] = lexer->lookahead < 0x80 ? (char)lexer->lookahead : '?';
    advance(lexer);
  }
  for (size_t i = 0; i < sizeof words / sizeof words[0]; i++) {
    if (strcmp(word, words[i].word) == 0) return words[i].next;
  }
  return lexer->lookahead == ':' ? NEXT_LITERAL : NEXT_NAME; // fe80::1 starts like a name
}

// classify tells what a token is from its first character, which has been read.
static Next classify(int32_t first, TSLexer *lexer) {
  switch (first) {
  case '(':
    return NEXT_OPEN;
  case ')':
    return NEXT_CLOSE;
  case '+':
    return NEXT_PLUS_MINUS;
  case '/':
    return NEXT_SLASH;
  case '@':
    return NEXT_FIELD;
  case '{': case '"':
    return NEXT_LITERAL;
  case '}': case '|': case ';': case '^': case '\\': case '&':
  case 0x222A: // ∪
  case 0x2228: // ∨
  case 0x22C5: // ⋅
  case 0x00B7: // ·
  case 0x2227: // ∧
  case 0x2229: // ∩
  case 0x2216: // ∖
  case 0x2295: // ⊕
  case 0x2261: // ≡
  case 0x2262: // ≢
  case 0x2291: // ⊑
    return NEXT_OPERATOR;
  case '-':
  case 0x2212: // −
    return is_digit(lexer->lookahead) ? NEXT_LITERAL : NEXT_PLUS_MINUS;
  case '.':
    return lexer->lookahead == '.' ? NEXT_DOTS : NEXT_OPERATOR;
  case '=':
    return lexer->lookahead == '=' ? NEXT_OPERATOR : NEXT_EQUALS;
  case '<':
    return lexer->lookahead == '=' ? NEXT_OPERATOR : is_minus(lexer->lookahead) ? NEXT_INFIX : NEXT_OTHER;
  case ':':
    return lexer->lookahead == '=' ? NEXT_INFIX : lexer->lookahead == ':' ? NEXT_LITERAL : NEXT_OTHER;
  case '!':
    if (lexer->lookahead != '=') return NEXT_OTHER;
    advance(lexer);
    return lexer->lookahead == '=' ? NEXT_OPERATOR : NEXT_INFIX;
  case ',':
  case 0x2260: // ≠
  case 0x2190: // ←
  case 0x2208: // ∈
  case 0x2209: // ∉
    return NEXT_INFIX;
  case '*':
    return NEXT_TIMES;
  case '?':
  case 0x22C6: // ⋆
  case 0x2217: // ∗
    return NEXT_POSTFIX;
  default:
    return is_digit(first) ? NEXT_LITERAL : NEXT_OTHER;
  }
}

static Gap read_gap(TSLexer *lexer) {
  Gap gap = {.next = NEXT_EOF};
  while (!lexer->eof(lexer)) {
    int32_t c = lexer->lookahead;
    if (is_letter(c)) {
      gap.next = read_word(lexer);
      break;
    }
    advance(lexer);
    if (is_line_break(c)) {
      gap.new_line = true;
      gap.indented = false;
    } else if (is_blank(c)) {
      gap.indented = true;
    } else if (is_minus(c) && lexer->lookahead == c) {
      gap.comments++;
      finish_line(lexer);
    } else {
      gap.next = classify(c, lexer);
      break;
    }
  }
  return gap;
}

static bool starts_in_column_1(Gap gap) {
  return gap.new_line && !gap.indented && (gap.next < NEXT_CLOSE || gap.next > NEXT_INFIX);
}

static bool is_name(Next next) { return next == NEXT_NAME || next == NEXT_WORD_FIELD; }

// starts_indented reports whether the token after the gap is first on an
// indented line, and can only start a statement.
static bool starts_indented(Gap gap, TSLexer *lexer, const bool *valid) {
  if (!gap.new_line || !gap.indented || valid[MISSING_IN_HEADER]) return false;
  if (gap.next == NEXT_KEYWORD) return true;
  if (valid[MISSING]) return false;
  if (!is_name(gap.next)) return gap.next == NEXT_PACKET_SET;
  Next second = read_gap(lexer).next;
  return second == NEXT_EQUALS || (gap.next == NEXT_WORD_FIELD && second == NEXT_FIELD);
}

// starts_values reports whether the text from the token `next` on is values, and
// cannot be read as a policy. `(a + b)` can, but not `(a + 1)`, `(a * b)` or `a..b`.
static bool starts_values(Next next, TSLexer *lexer) {
  uint32_t depth = 0;
  for (Next last = NEXT_EOF; next != NEXT_LITERAL;) {
    bool operand = next == NEXT_OPEN || is_name(next);
    if (operand && last == NEXT_TIMES) return true;
    if (next == NEXT_OPEN) {
      depth++;
    } else if (next == NEXT_CLOSE && depth > 0) {
      depth--;
    } else if (!operand && (depth == 0 || (next != NEXT_PLUS_MINUS && next != NEXT_TIMES))) {
      return false;
    }
    Gap gap = read_gap(lexer);
    if (starts_in_column_1(gap)) return false;
    last = next;
    next = gap.next;
    if (depth == 0) return next == NEXT_DOTS || next == NEXT_SLASH;
  }
  return true;
}

static bool emit(TSLexer *lexer, enum TokenType type) {
  lexer->result_symbol = type;
  return true;
}

static bool scan_comment(TSLexer *lexer) {
  while (is_blank(lexer->lookahead) || is_line_break(lexer->lookahead)) lexer->advance(lexer, true);
  int32_t first = lexer->lookahead;
  if (!is_minus(first)) return false;
  advance(lexer);
  if (lexer->lookahead != first) return false;
  finish_line(lexer);
  return emit(lexer, COMMENT);
}

bool tree_sitter_nkpl_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  Scanner *scanner = payload;
  if (scanner->comments > 0) {
    scanner->comments--;
    return scan_comment(lexer);
  }
  enum TokenType at_end = END;
  while (at_end < COMMENT_RUN && !valid[at_end]) at_end++;
  if (at_end == COMMENT_RUN) return scan_comment(lexer); // between statements

  lexer->mark_end(lexer); // every token below is empty
  Gap gap = read_gap(lexer);
  if (gap.next == NEXT_EOF || starts_in_column_1(gap) || starts_indented(gap, lexer, valid)) {
    return emit(lexer, at_end);
  }
  if (valid[MISSING] && gap.next <= NEXT_OPERATOR) return emit(lexer, MISSING);
  scanner->comments = gap.comments;
  if (gap.comments > 0) return emit(lexer, COMMENT_RUN);
  return valid[BEFORE_VALUES] && starts_values(gap.next, lexer) && emit(lexer, BEFORE_VALUES);
}

void *tree_sitter_nkpl_external_scanner_create(void) { return ts_calloc(1, sizeof(Scanner)); }

void tree_sitter_nkpl_external_scanner_destroy(void *payload) { ts_free(payload); }

unsigned tree_sitter_nkpl_external_scanner_serialize(void *payload, char *buffer) {
  memcpy(buffer, payload, sizeof(Scanner));
  return sizeof(Scanner);
}

void tree_sitter_nkpl_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
  memset(payload, 0, sizeof(Scanner));
  if (length == sizeof(Scanner)) memcpy(payload, buffer, length);
}
