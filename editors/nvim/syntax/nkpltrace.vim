" The floating window of a trace. The plugin itself marks its headings and changed fields.
if exists('b:current_syntax')
  finish
endif

syntax match NkplTraceField /@\k\+/

let b:current_syntax = 'nkpltrace'
