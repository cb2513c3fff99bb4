if vim.g.loaded_nkpl then
  return
end
vim.g.loaded_nkpl = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('nkpl: the plugin needs Neovim 0.11 or later', vim.log.levels.WARN)
  return
end

vim.api.nvim_create_user_command('Nkpl', function(command)
  require('nkpl.commands').run(command.fargs)
end, {
  nargs = '+',
  bar = true,
  desc = 'Verify NKPL checks and explore their counter-examples',
  complete = function(lead, line, column)
    return require('nkpl.commands').complete(lead, line:sub(1, column))
  end,
})

if require('nkpl.config').get().autostart then
  vim.lsp.enable('nkpl')
end
