" Highlighting that needs no parser. Where two matches start together, the later one wins.
if exists('b:current_syntax') || !v:lua.require'nkpl.size'.allows_patterns(bufnr())
  finish
endif
scriptencoding utf-8

syntax case match
syntax iskeyword @,48-57,_,',192-255

syntax keyword nkplStatement check print
syntax keyword nkplStatement graphviz nextgroup=nkplPath skipwhite
syntax keyword nkplImport import nextgroup=nkplPath skipwhite
syntax keyword nkplWordOperator forward backward exists forall rangesum intersect xor
syntax keyword nkplConstant drop skip dup δ ε
syntax match nkplConstant /[⊥∅⊤]/

syntax match nkplOperator #[∪+|∨⋅;∧.·∩∖−\\⊕^⋆*∗?¬!~≡≢⊑=≠←∈∉/-]#
syntax match nkplDelimiter /[(){},:]/
syntax match nkplOperator /<[-−=]\|:=/
syntax match nkplNumber /[-−]\=\<\%(0x\x\+\|\d\+\)/
syntax match nkplAddress /\<\d\+\%(\.\d\+\)\{3}\|\%(\<\x\+:\x*\|:\):[[:xdigit:]:]*\%(\.\d\+\)*/
syntax match nkplString /"\%([^"\\]\|\\.\)*"\=/
" A backslash escapes nothing in a path.
syntax match nkplPath /"[^"]*"\|["“”„][^"“”]*["“”]\=/ contained
syntax match nkplDefinition /^\k[[:keyword:]′″‴]*\ze\s*==\@!/

" `in` and `do` are ordinary names, except after a field and in a loop's header.
syntax match nkplField /@[[:keyword:]′″‴]*/ nextgroup=nkplIn skipwhite
syntax match nkplField /\%(\%(\<exists\|\<forall\|,\)\s*\)\@16<=@[[:keyword:]′″‴]*/
syntax match nkplIn /\<in\>/ contained
syntax match nkplLoop /\<for\>.\{-}\%(\<do\>\|\ze--\|$\)/ contains=nkplRepeat,nkplNumber,nkplOperator,nkplDelimiter
syntax keyword nkplRepeat for in do contained

" So are `field`, `rewrite` and the types.
syntax match nkplStatement /\<field\ze\s*@/
syntax match nkplWordOperator /\<rewrite\ze\s*(/
syntax match nkplType /\%(:\s*\)\@16<=\<\%(ipv4\|ipv6\|ip\|mac\|interface\)\>/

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
highlight default link nkplAddress Number
highlight default link nkplString String
highlight default link nkplPath String
highlight default link nkplType Type
highlight default link nkplDefinition Function
highlight default link nkplField Identifier
highlight default link nkplComment Comment
highlight default link nkplTodo Todo

let b:current_syntax = 'nkpl'
