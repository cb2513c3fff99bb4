--- Starts and stops the language server, and sends requests to it.
local ui = require('nkpl.ui')

local api = vim.api
local M = {}

local shutdown_ms = 5000
local group = api.nvim_create_augroup('nkpl.server', {})

---@type table<integer, true> the clients that a restart has stopped
local replaced = {}

---@param buf integer
---@return vim.lsp.Client?
function M.client(buf)
  return vim.iter(vim.lsp.get_clients({ name = 'nkpl', bufnr = buf })):find(function(client)
    return not client:is_stopped()
  end)
end

--- The program that the configuration names, unless a function starts the server.
---@return string?
function M.program()
  local cmd = vim.lsp.config.nkpl.cmd
  return type(cmd) == 'table' and cmd[1] or nil
end

---@return string? problem why the server cannot start, and what to do about it
function M.missing()
  local program = M.program()
  if program and vim.fn.executable(program) == 0 then
    return ('cannot find the server "%s". See :help nkpl-install'):format(program)
  end
end

---@param buf integer
---@return string? problem why the server cannot follow this buffer, and what to do about it
function M.buffer_problem(buf)
  -- Neovim gives all unnamed buffers one URI, and cannot route replies to them.
  if api.nvim_buf_get_name(buf) == '' then
    return 'write this buffer to a file to have it verified'
  end
  -- The server would count lines differently, and apply each edit in the wrong place.
  for row, line in ipairs(api.nvim_buf_get_lines(buf, 0, -1, false)) do
    if (line:find('\r', 1, true) or #line) < #line then
      return ('not verified: line %d has a bare CR. Remove it and write, or :edit ++ff=mac'):format(row)
    end
  end
end

--- Returns the buffer's client, or tells the user why it has none.
---@param buf integer
---@return vim.lsp.Client?
function M.require_client(buf)
  local client = M.client(buf)
  if client then
    return client
  elseif vim.bo[buf].filetype ~= 'nkpl' then
    ui.notify('this is not an NKPL buffer', vim.log.levels.WARN)
  else
    local problem = M.missing() or M.buffer_problem(buf) or 'the server is not running. Start it with :Nkpl restart'
    ui.notify(problem, vim.log.levels.WARN)
  end
end

--- The folder in which the server looks for the files that import this one.
---@param buf integer
---@return string
function M.root(buf)
  local file, cwd = api.nvim_buf_get_name(buf), vim.fn.getcwd()
  local cwd_is_project = vim.fs.relpath(cwd, file) and not vim.fs.relpath(cwd, vim.uv.os_homedir() or cwd)
  return vim.fs.root(buf, '.git') or (cwd_is_project and cwd) or vim.fs.dirname(file)
end

--- One server serves all roots, so it has to be told of each.
---@param client vim.lsp.Client
---@param root string
local function add_folder(client, root)
  client.workspace_folders = client.workspace_folders or {}
  for _, folder in ipairs(client.workspace_folders) do
    if vim.fs.relpath(vim.uri_to_fname(folder.uri), root) then
      return
    end
  end
  local folder = { uri = vim.uri_from_fname(root), name = root }
  table.insert(client.workspace_folders, folder)
  client:notify('workspace/didChangeWorkspaceFolders', { event = { added = { folder }, removed = {} } })
end

---@param buf integer
---@param client vim.lsp.Client
local function stop_semantic_tokens(buf, client)
  local tokens = vim.lsp.semantic_tokens
  if tokens.enable then -- Neovim 0.12
    return tokens.enable(false, { bufnr = buf })
  end
  -- Neovim is about to schedule a callback that starts the tokens. Scheduling twice runs this after it.
  vim.schedule(vim.schedule_wrap(function()
    if api.nvim_buf_is_loaded(buf) then
      tokens.stop(buf, client.id)
    end
  end))
end

--- Readies an NKPL buffer for the server, which `vim.lsp.enable()` starts.
---@param buf integer
function M.prepare(buf)
  api.nvim_clear_autocmds({ group = group, buffer = buf })
  if vim.bo[buf].buftype ~= '' then
    return
  end
  require('nkpl.status').watch(buf)

  api.nvim_create_autocmd('LspAttach', {
    group = group,
    buffer = buf,
    callback = function(event)
      local client = M.client(buf)
      if client and client.id == event.data.client_id then
        add_folder(client, M.root(buf))
        if not require('nkpl.size').allows_tokens(buf) then
          stop_semantic_tokens(buf, client)
        end
      end
    end,
  })

  local buffer_problem = M.buffer_problem(buf)
  vim.b[buf].nkpl_not_attached = buffer_problem ~= nil
  local problem = M.missing() or (api.nvim_buf_get_name(buf) ~= '' and buffer_problem)
  if problem and require('nkpl.config').get().autostart then
    -- Later, so that the file's own message does not cover it.
    vim.schedule(function()
      vim.notify_once('nkpl: ' .. problem, vim.log.levels.WARN)
    end)
  end
end

-- This autocommand is global, because the write that gives a buffer its name drops the buffer's own
-- ones.
api.nvim_create_autocmd('BufWritePost', {
  group = group,
  desc = 'Offer a buffer to the server again',
  nested = true,
  callback = function(event)
    if vim.b[event.buf].nkpl_not_attached and vim.bo[event.buf].filetype == 'nkpl' then
      vim.cmd('doautocmd <nomodeline> FileType nkpl')
    end
  end,
})

---@param code integer
---@param signal integer
---@param client_id integer
function M.on_exit(code, signal, client_id)
  if (code ~= 0 or signal ~= 0) and not replaced[client_id] then
    vim.schedule(function()
      ui.notify('the server stopped. Start it again with :Nkpl restart', vim.log.levels.WARN)
    end)
  end
end

--- Starts a new server for all NKPL buffers.
function M.restart()
  local problem = M.missing()
  if problem then
    return ui.notify(problem, vim.log.levels.WARN)
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'nkpl' })) do
    for buf in pairs(client.attached_buffers) do
      vim.lsp.buf_detach_client(buf, client.id)
    end
    replaced[client.id] = true
    client:stop()
    -- A server that needs a restart may not answer the request to shut down.
    vim.defer_fn(function()
      if not client.rpc.is_closing() then
        client.rpc.terminate()
      end
    end, shutdown_ms)
  end
  vim.lsp.enable('nkpl')
  -- Before 0.11.2, enabling a server does not reach the buffers that are already open.
  vim.cmd.doautoall('nvim.lsp.enable FileType')
end

--- The cursor's position, as the client counts columns.
---@param client vim.lsp.Client
---@return lsp.Position
function M.cursor(client)
  return vim.lsp.util.make_position_params(0, client.offset_encoding).position
end

--- Sends a request, and reports its failure.
---@param client vim.lsp.Client
---@param buf integer
---@param method string
---@param params table
---@param on_result? fun(result: any, context: lsp.HandlerContext)
function M.request(client, buf, method, params, on_result)
  client:request(method, params, function(err, result, context)
    if not err then
      return on_result and on_result(result, context)
    elseif err.code ~= vim.lsp.protocol.ErrorCodes.ContentModified then
      ui.notify(ui.one_line(err.message), vim.log.levels.ERROR)
    end
  end, buf)
end

return M
