--- The status of each check, in the sign column and as a summary.
---
--- A verdict is shown only for the text that it was reached on: an edit turns every
--- check to `queued`, and a notification about any other version is dropped.
local config = require('nkpl.config')
local ui = require('nkpl.ui')

local api = vim.api
local M = {}

---@alias nkpl.Status 'passed'|'failed'|'unknown'|'blocked'|'running'|'queued'|'unverified'

---@class nkpl.Check
---@field range lsp.Range
---@field status nkpl.Status

---@class nkpl.StatusParams
---@field uri string
---@field version integer
---@field done boolean
---@field checks nkpl.Check[]

---@class nkpl.BufferStatus
---@field client_id integer
---@field checks nkpl.Check[]
---@field counts table<nkpl.Status, integer>
---@field outdated? boolean the text has changed since

---@type nkpl.Status[]
local summary_order = { 'failed', 'blocked', 'unknown', 'running', 'queued', 'unverified', 'passed' }

-- Above the signs of diagnostics, so that a failed check shows its verdict and not "E".
local sign_priority = 20

local namespace = api.nvim_create_namespace('nkpl.status')
local group = api.nvim_create_augroup('nkpl.status', {})

---@type table<integer, nkpl.BufferStatus>
local buffers = {}
---@type table<integer, true>
local followed = {}

--- Whether the server's `version` of a buffer is its present text.
---@param buf integer
---@param version integer
---@return boolean
function M.is_current(buf, version)
  return api.nvim_buf_is_loaded(buf) and vim.lsp.util.buf_versions[buf] == version
end

---@param buf integer
local function announce(buf)
  api.nvim_exec_autocmds('User', { pattern = 'NkplStatus', modeline = false, data = { buf = buf } })
  vim.cmd.redrawstatus({ bang = true })
end

---@param buf integer
---@param row integer
---@param status nkpl.Status
---@param symbols table<nkpl.Status, string>
---@param id? integer a sign to replace
local function place(buf, row, status, symbols, id)
  api.nvim_buf_set_extmark(buf, namespace, row, 0, {
    id = id,
    sign_text = symbols[status],
    sign_hl_group = ui.status_groups[status],
    priority = sign_priority,
    invalidate = true,
    undo_restore = false,
    strict = false,
  })
end

---@param buf integer
local function clear(buf)
  buffers[buf] = nil
  if api.nvim_buf_is_loaded(buf) then
    api.nvim_buf_clear_namespace(buf, namespace, 0, -1)
    vim.schedule(function()
      announce(buf)
    end)
  end
end

---@param buf integer
local function outdate(buf)
  local state = buffers[buf]
  if not state or state.outdated then
    return
  end
  state.outdated, state.counts = true, { queued = #state.checks }
  -- Do this later, because the signs have not yet moved with the edit that is being reported.
  vim.schedule(function()
    if buffers[buf] ~= state then
      return
    end
    local symbols = config.get().symbols
    for _, mark in ipairs(api.nvim_buf_get_extmarks(buf, namespace, 0, -1, {})) do
      place(buf, mark[2], 'queued', symbols, mark[1])
    end
    announce(buf)
  end)
end

---@param buf integer
local function follow_edits(buf)
  followed[buf] = followed[buf]
    or api.nvim_buf_attach(buf, false, {
      on_lines = function()
        outdate(buf)
      end,
      on_reload = function()
        clear(buf)
      end,
      on_detach = function()
        followed[buf] = nil
        clear(buf)
      end,
    })
    or nil
end

--- Starts to keep the status of a buffer that has just been read.
---@param buf integer
function M.watch(buf)
  api.nvim_clear_autocmds({ group = group, buffer = buf })
  api.nvim_create_autocmd('LspDetach', {
    group = group,
    buffer = buf,
    callback = function(event)
      if buffers[buf] and buffers[buf].client_id == event.data.client_id then
        clear(buf)
      end
    end,
  })
  -- When a file is read again, Neovim reopens it under a version number that it has already used for
  -- other text. A late verdict on that text would then look current, so give the buffer a new version.
  api.nvim_create_autocmd('BufReadPre', {
    group = group,
    buffer = buf,
    callback = function()
      vim.lsp.util.buf_versions[buf] = api.nvim_buf_get_changedtick(buf)
    end,
  })
end

--- Handles the notification `nkpl/status`.
---@param params nkpl.StatusParams
---@param client_id integer
function M.receive(params, client_id)
  local file = vim.uri_to_fname(params.uri)
  local buf = vim.iter(vim.lsp.get_buffers_by_client_id(client_id)):find(function(attached)
    return vim.uri_to_fname(vim.uri_from_bufnr(attached)) == file
  end)
  if not buf or not M.is_current(buf, params.version) then
    return
  end
  follow_edits(buf)

  local options, counts = config.get(), {}
  api.nvim_buf_clear_namespace(buf, namespace, 0, -1)
  for _, check in ipairs(params.checks) do
    counts[check.status] = (counts[check.status] or 0) + 1
    if options.signs then
      place(buf, check.range.start.line, check.status, options.symbols)
    end
  end
  buffers[buf] = { client_id = client_id, checks = params.checks, counts = counts }
  announce(buf)
end

--- The status of the check that starts on a row, if it is known for the present text.
---@param buf integer
---@param row integer from 0
---@return nkpl.Status?
function M.at(buf, row)
  local state = buffers[buf]
  for _, check in ipairs(state and not state.outdated and state.checks or {}) do
    if check.range.start.line == row then
      return check.status
    end
  end
end

---@param buf integer
---@return string
function M.summary(buf)
  local counts, symbols, parts = buffers[buf] and buffers[buf].counts or {}, config.get().symbols, {}
  for _, status in ipairs(summary_order) do
    if (counts[status] or 0) > 0 then
      table.insert(parts, ('%s %d %s'):format(symbols[status], counts[status], status))
    end
  end
  return table.concat(parts, '  ')
end

return M
