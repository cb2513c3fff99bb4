/**
 * @file NKPL for tree-sitter.
 *
 * The grammar is total: every text (without a NUL) parses, so error recovery
 * never runs. A token that fits nowhere is a `stray`, and a part that is not
 * there is an empty `missing`. Tree-sitter's own recovery is avoided because it
 * could join two statements, and could give one tree after an edit and another
 * for the same text parsed from scratch.
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const NAME = /\p{L}[\p{L}\p{Mn}\p{Mc}\p{Nd}_₀-₉′″‴']*/;
const PATH = /"[^"\r\n]*["“”]|["“”„][^"“”\r\n]*["“”]?/;

module.exports = grammar({
  name: 'nkpl',

  // See src/scanner.c.
  externals: $ => [
    $._end, $.missing, $._missing_at_end, $._missing_in_header, $._comment_run, $.comment, $._before_values,
  ],

  extras: $ => [/[\t-\r\p{Zs}]/, $.comment, $._comment_run, $.stray],

  supertypes: $ => [$._statement],

  rules: {
    source_file: $ => repeat($._statement),

    _statement: $ => choice(
      $.binding,
      $.declaration,
      $.check_statement,
      $.import_statement,
      $.for_statement,
      $.print_statement,
      $.graphviz_statement,
      $.invalid_statement,
    ),

    binding: $ => seq(
      field('name', choice($.identifier, alias('field', $.identifier))),
      choice(seq('=', field('value', $._values_or_expression)), unfinished($)),
      $._end,
    ),

    declaration: $ => seq(
      'field',
      $.field,
      repeat(seq(',', choice($.field, unfinished($)))),
      choice(seq(':', field('type', $._type)), unfinished($)),
      $._end,
    ),
    _type: $ => choice(
      alias($.identifier, $.type_name),
      $.enumeration,
      $.range,
      $._literal,
      $.arithmetic,
      $.missing,
    ),
    enumeration: $ => braces($, $.identifier),

    check_statement: $ => seq(
      'check',
      field('left', $._expression),
      choice(
        seq(field('relation', choice('≡', '==', '≢', '!==', '⊑', '<=')), field('right', $._expression)),
        unfinished($),
      ),
      $._end,
    ),

    import_statement: $ => seq('import', field('path', choice($.path, unfinished($))), $._end),

    for_statement: $ => {
      const missing = alias($._missing_in_header, $.missing);
      return seq(
        'for',
        field('variable', choice($.identifier, missing)),
        choice('∈', 'in', '=', missing),
        alias($._bounds, $.range),
        choice('do', missing),
        choice(field('body', $._statement), seq(missing, $._end)),
      );
    },

    print_statement: $ => seq(choice(seq('print', $._values_or_expression), $.packet_set), $._end),

    graphviz_statement: $ => seq(
      'graphviz',
      choice(seq(field('path', $.path), $._expression), unfinished($)),
      $._end,
    ),

    invalid_statement: $ => seq($.stray, $._end),

    // Both `(a + b)` and `(a + b)..c` start alike, so the scanner looks ahead.
    _values_or_expression: $ => choice(seq($._before_values, choice($._values, $.missing)), $._expression),

    // One hidden rule for each level, loosest first. A run of operators is a
    // repetition, which tree-sitter keeps balanced however long it is. The
    // right associativity lets `forward` and the quantifiers reach as far as
    // they can.
    _expression: $ => prec.right(choice($.union, $._summand)),
    _summand: $ => prec.right(choice($.sequence, $._factor)),
    _factor: $ => prec.right(choice($.set_operation, $._postfixed)),
    _postfixed: $ => prec.right(choice($.star, $.query, $._operand)),
    _operand: $ => choice(
      $.negation,
      $.packet_set,
      $.quantifier,
      $.range_sum,
      $.parenthesized,
      $.drop,
      $.skip,
      $.dup,
      $.test,
      $.assignment,
      $.range_test,
      $.rewrite,
      $.identifier,
      alias('rewrite', $.identifier),
      $.number,
      $.missing,
    ),

    union: $ => run($._summand, '∪', '+', '|', '∨'),
    sequence: $ => run($._factor, '⋅', ';', '∧', '.', '·'),
    set_operation: $ => run($._postfixed, '∩', 'intersect', '∖', '-', '−', '\\', '⊕', '^', 'xor'),

    star: $ => seq($._postfixed, field('operator', choice('⋆', '*', '∗'))),
    query: $ => seq($._postfixed, field('operator', '?')),
    negation: $ => seq(field('operator', choice('¬', '!', '~')), $._operand),
    parenthesized: $ => seq('(', $._expression, choice(')', unfinished($))),

    packet_set: $ => seq(choice('forward', 'backward'), $._expression),
    quantifier: $ => seq(
      choice('exists', 'forall'),
      choice($.field, $.missing),
      repeat(seq(',', choice($.field, $.missing))),
      $._expression,
    ),
    range_sum: $ => seq('rangesum', choice(seq($.field, alias($._bounds, $.range)), $.missing)),

    drop: _ => choice('⊥', '∅', 'drop'),
    skip: _ => choice('⊤', 'ε', 'skip'),
    dup: _ => choice('δ', 'dup'),

    test: $ => seq(
      $.field,
      choice(seq(field('operator', choice('=', '≠', '!=', '∉', '∈\u0338')), $._operand_values), $.missing),
    ),
    assignment: $ => seq($.field, field('operator', choice('←', ':=', '<-', '<−')), $._operand_values),
    range_test: $ => seq($.field, choice('∈', 'in'), $._operand_values),
    rewrite: $ => seq(
      'rewrite',
      '(',
      choice($.field, $.missing),
      choice(seq(',', $._operand_values), $.missing),
      choice(')', unfinished($)),
    ),

    _operand_values: $ => field('value', choice($._values, $.missing)),
    _values: $ => prec.right(choice($._atom, $.range, $.prefix, $.set)),
    range: $ => seq(field('low', $._atom), '..', field('high', $._value)),
    // A mask is written like a prefix. Only the kinds of the values tell them apart.
    prefix: $ => seq($._atom, '/', $._value),
    set: $ => braces($, $._values),
    // A range where nothing else can stand.
    _bounds: $ => seq(field('low', $._value), choice(seq('..', field('high', $._value)), $.missing)),

    _value: $ => choice($._atom, $.missing),
    _atom: $ => choice($.identifier, $._literal, $.arithmetic),
    _literal: $ => choice($.number, $.address, $.string),
    arithmetic: $ => seq('(', choice($.sum, $._term), choice(')', unfinished($))),
    sum: $ => run($._term, '+', '-', '−'),
    _term: $ => choice($.product, $._value),
    product: $ => seq($._value, repeat1(seq(field('operator', '*'), $._value))),

    field: _ => token(seq('@', optional(NAME))),
    identifier: _ => NAME,
    number: _ => /[-−]?([0-9]+|0x[0-9a-fA-F]+)/,
    // IPv4, and then IPv6 or MAC. Malformed addresses match too.
    address: _ => /[0-9]+(\.[0-9]+)+|[0-9a-fA-F]*:[0-9a-fA-F]*:[0-9a-fA-F:]*(\.[0-9]+)*/,
    string: _ => /"([^"\\\r\n]|\\[^\r\n])*["\\]?/,
    path: _ => PATH,

    // Last, so that any token that fits wins over a stray of the same length.
    stray: _ => token(choice(
      seq(optional('@'), NAME),
      /[0-9]+/,
      PATH,
      /[^\t-\r\p{Zs}]/,
    )),
  },
});

/**
 * A part that counts as missing only if the statement ends before it.
 *
 * @param {GrammarSymbols<string>} $
 */
function unfinished($) {
  return alias($._missing_at_end, $.missing);
}

/**
 * Any number of items in braces. A comma may follow the last.
 *
 * @param {GrammarSymbols<string>} $
 * @param {Rule} item
 */
function braces($, item) {
  return seq('{', repeat(seq(item, ',')), optional(item), choice('}', unfinished($)));
}

/**
 * Two or more operands, with one of the operators between each two.
 *
 * @param {Rule} operand
 * @param {...string} operators
 */
function run(operand, ...operators) {
  return prec.right(seq(operand, repeat1(prec.right(seq(field('operator', choice(...operators)), operand)))));
}
