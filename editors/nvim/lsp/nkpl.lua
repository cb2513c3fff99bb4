---@type vim.lsp.Config
return {
  cmd = { 'nkpl', 'lsp' },
  filetypes = { 'nkpl' },

  -- Keep this short: after a keystroke, the signs say "queued" until the server has seen the change.
  flags = { debounce_text_changes = 30 },

  root_dir = function(buf, start)
    local server = require('nkpl.server')
    if not server.buffer_problem(buf) then
      start(server.root(buf))
    end
  end,

  -- Use one server for all roots, since an import can lead from one to another. A second server would
  -- read the imported file from disk, and miss its unsaved edits.
  reuse_client = function(client, config)
    return client.name == config.name and not client:is_stopped()
  end,

  -- Settings sent any later could arrive after the first file has been verified.
  before_init = function(params, config)
    params.initializationOptions = params.initializationOptions or vim.tbl_get(config, 'settings', 'nkpl')
  end,

  on_exit = function(code, signal, client_id)
    require('nkpl.server').on_exit(code, signal, client_id)
  end,

  handlers = {
    ['nkpl/status'] = function(_, params, context)
      require('nkpl.status').receive(params, context.client_id)
    end,
  },

  commands = {
    ['nkpl.showTrace'] = function(command, context)
      local query = { position = command.arguments[2], whole = true }
      require('nkpl.trace').request(context.bufnr, query, require('nkpl.float').open)
    end,
  },
}
