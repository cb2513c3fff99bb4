[
  (binding)
  (declaration)
  (check_statement)
  (for_statement)
  (print_statement)
  (graphviz_statement)
  (parenthesized)
  (set)
  (enumeration)
] @fold

(comment)+ @fold
