if vim.b.did_indent then
  return
end
vim.b.did_indent = 1

vim.bo.indentexpr = "v:lua.require'nkpl.indent'.get(v:lnum)"
vim.bo.indentkeys = '!^F,o,O,0),0},0+,0|,0;,0.,0==,0<!>,0<<>'

-- 'indentkeys' cannot name a character of several bytes, such as ∪.
vim.api.nvim_create_autocmd('InsertCharPre', {
  group = vim.api.nvim_create_augroup('nkpl.indent', { clear = false }),
  pattern = '<buffer>',
  callback = function()
    if #vim.v.char > 1 and vim.fn.col('.') == 1 then
      vim.v.char = (' '):rep(require('nkpl.indent').get(vim.fn.line('.'), vim.v.char)) .. vim.v.char
    end
  end,
})

vim.b.undo_indent = "setlocal indentexpr< indentkeys< | execute 'autocmd! nkpl.indent * <buffer>'"
