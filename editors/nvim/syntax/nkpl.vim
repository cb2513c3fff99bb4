" Highlighting that needs no parser. Where two matches start together, the later one wins.
if exists('b:current_syntax') || !v:lua.require'nkpl.size'.allows_patterns(bufnr())
  finish
endif
scriptencoding utf-8

syntax case match
syntax iskeyword @,48-57,_,',192-255

syntax keyword nkplStatement check print graphviz
syntax keyword nkplImport import
syntax keyword nkplWordOperator forward backward exists forall rangesum intersect xor
syntax keyword nkplConstant drop skip dup δ ε
syntax match nkplConstant /[⊥∅⊤]/

syntax match nkplOperator /[∪+|∨⋅;∧.·∩∖−\\⊕^⋆*∗?¬!~≡≢⊑=≠←∈-]/
syntax match nkplOperator /<[-−=]\|:=/
syntax match nkplDelimiter /[()]/
syntax match nkplNumber /[-−]\=\<\d\+/
syntax match nkplPath /"[^"]*"\|["“”„][^"“”]*["“”]\=/
syntax match nkplDefinition /^\k[[:keyword:]′″‴]*\ze\s*==\@!/

" `in` and `do` are ordinary names, except after a field and in a loop's header.
syntax match nkplField /@[[:keyword:]′″‴]*/ nextgroup=nkplIn skipwhite
syntax match nkplIn /\<in\>\ze\s\+\S\+\s*\.\./ contained
syntax match nkplLoop /\<for\>.\{-}\%(\<do\>\|\ze--\|$\)/ contains=nkplRepeat,nkplNumber,nkplOperator
syntax keyword nkplRepeat for in do contained

syntax match nkplComment /--.*/ contains=nkplTodo,@Spell
syntax keyword nkplTodo TODO FIXME XXX contained

" No item spans lines.
syntax sync maxlines=1

highlight default link nkplStatement Keyword
highlight default link nkplImport Include
highlight default link nkplRepeat Repeat
highlight default link nkplWordOperator Keyword
highlight default link nkplIn Keyword
highlight default link nkplConstant Special
highlight default link nkplOperator Operator
highlight default link nkplDelimiter Delimiter
highlight default link nkplNumber Number
highlight default link nkplPath String
highlight default link nkplDefinition Function
highlight default link nkplField Identifier
highlight default link nkplComment Comment
highlight default link nkplTodo Todo

let b:current_syntax = 'nkpl'
