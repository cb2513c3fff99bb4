" The floating window of a trace. The plugin itself marks its headings and changed fields.
if exists('b:current_syntax')
  finish
endif

syntax match NkplTraceField /@\k\+/
" The name of an interface can hold an @.
syntax match NkplTraceString /"\%([^"\\]\|\\.\)*"/ transparent contains=NONE

let b:current_syntax = 'nkpltrace'
