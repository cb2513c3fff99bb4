; Where two patterns match one node, the later one wins.

(identifier) @variable

(binding name: (identifier) @function)
(binding name: (identifier) @constant value: [(number) (address) (string) (range) (prefix) (set) (arithmetic)])
(for_statement variable: (identifier) @variable.parameter)

(test value: (identifier) @constant)
(assignment value: (identifier) @constant)
(range_test value: (identifier) @constant)
(rewrite value: (identifier) @constant)
(range (identifier) @constant)
(prefix (identifier) @constant)
(set (identifier) @constant)
(arithmetic (identifier) @constant)
(sum (identifier) @constant)
(product (identifier) @constant)
(enumeration (identifier) @constant)

(field) @property
(type_name) @type.builtin
[(number) (address)] @number
(string) @string
(path) @string.special.path
(comment) @comment @spell

[(drop) (skip) (dup)] @constant.builtin

["check" "print" "graphviz" "field"] @keyword
"rewrite" @function.builtin
"import" @keyword.import
["for" "do"] @keyword.repeat

(_ operator: _ @operator)
(check_statement relation: _ @operator)
["=" "∈" ".." "/"] @operator
["forward" "backward" "exists" "forall" "rangesum" "intersect" "xor" "in"] @keyword.operator
(for_statement "in" @keyword.repeat)

["(" ")" "{" "}"] @punctuation.bracket
["," ":"] @punctuation.delimiter
