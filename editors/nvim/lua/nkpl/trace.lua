--- Asks the server to explain a check.
local attach = require('nkpl.attach')
local server = require('nkpl.server')
local status = require('nkpl.status')
local sync = require('nkpl.sync')
local ui = require('nkpl.ui')

local M = {}

---@class nkpl.Note
---@field location lsp.Location
---@field text string

---@class nkpl.Hop
---@field label string
---@field values string[] one for each of the trace's fields
---@field changed boolean[] likewise
---@field rules nkpl.Note[]

---@class nkpl.Trace
---@field title string
---@field truncated boolean
---@field fields string[]
---@field hops nkpl.Hop[]

---@class nkpl.Report the result of `nkpl/trace`
---@field range lsp.Range
---@field version integer
---@field status nkpl.Status
---@field check string
---@field summary string
---@field details string[]
---@field bindings { name: string, value: string }[]
---@field traces nkpl.Trace[]
---@field related nkpl.Note[]
---@field inputs string
---@field shortInputs? string
---@field query nkpl.Query what asked for it; the plugin adds this

---@alias nkpl.View fun(report: nkpl.Report, buf: integer, encoding: string)

--- The start of the first failed check at or after the cursor, or else of the file's first.
---@param buf integer
---@return lsp.Position?
local function next_failure(buf)
  local failures = vim.tbl_filter(function(diagnostic)
    return diagnostic.source == 'nkpl' and diagnostic.code == 'check-failed'
  end, vim.diagnostic.get(buf))
  table.sort(failures, function(a, b)
    return a.lnum < b.lnum
  end)
  local failure = vim.iter(failures):find(function(diagnostic)
    return diagnostic.end_lnum >= vim.fn.line('.') - 1
  end) or failures[1]
  return failure and failure.user_data.lsp.range.start
end

---@class nkpl.Query
---@field position? lsp.Position the cursor by default
---@field whole? boolean cut neither long traces nor large sets

---@param client vim.lsp.Client
---@param buf integer
---@param query nkpl.Query
---@param on_report fun(report: nkpl.Report?)
local function fetch(client, buf, query, on_report)
  local params = { textDocument = { uri = vim.uri_from_bufnr(buf) }, position = query.position, whole = query.whole }
  server.request(client, buf, 'nkpl/trace', params, function(report)
    if report then
      report.query = query
    end
    on_report(report)
  end)
end

---@return integer[]
local function cursor_location()
  return { vim.api.nvim_get_current_win(), vim.api.nvim_get_current_buf(), vim.fn.line('.') }
end

--- Shows the report of the check at a position. If there is no check there, it shows the next failed
--- one.
---@param buf integer
---@param query nkpl.Query
---@param view nkpl.View
function M.request(buf, query, view)
  local client, asked_from = attach.require_client(buf), cursor_location()
  if not client then
    return
  end
  local version = sync.get(buf).version

  ---@param position? lsp.Position
  ---@param otherwise fun()
  local function ask(position, otherwise)
    if not position then
      return otherwise()
    end
    fetch(client, buf, { position = position, whole = query.whole }, function(report)
      -- The answer comes only once there is a verdict, which can take long. If the user has moved on by
      -- then, opening the report would take the cursor away from their work.
      local moved_on = vim.fn.mode() ~= 'n' or not vim.deep_equal(cursor_location(), asked_from)
      if moved_on or not sync.is_current(buf, version) then
        return
      elseif not report then
        return otherwise()
      end
      view(report, buf, client.offset_encoding)
    end)
  end

  ask(query.position or server.cursor(client), function()
    ask(next_failure(buf), function()
      ui.notify('there is no check here, and no failed one in this file')
    end)
  end)
end

--- Calls back when a report no longer holds. That can happen without an edit to this buffer, since an
--- imported file can change.
---@param report nkpl.Report
---@param buf integer
---@param group integer the autocommand group that the caller clears to stop watching
---@param callback fun()
function M.when_outdated(report, buf, group, callback)
  local row = report.range.start.line
  local verdict = status.at(buf, row)
  vim.api.nvim_create_autocmd('User', {
    group = group,
    pattern = 'NkplStatus',
    callback = function(event)
      local client = server.client(buf)
      if not client or not sync.is_current(buf, report.version) or status.at(buf, row) ~= verdict then
        callback()
      elseif event.data.buf == buf then
        -- The check may still fail, but for another packet.
        fetch(client, buf, report.query, function(now)
          if not now or now.inputs ~= report.inputs or not vim.deep_equal(now.traces, report.traces) then
            callback()
          end
        end)
      end
    end,
  })
end

--- A report's summary, with the loop iteration that it is about.
---@param report nkpl.Report
---@return string
function M.headline(report)
  local bindings = vim.tbl_map(function(binding)
    return ('%s = %s'):format(binding.name, binding.value)
  end, report.bindings)
  return ui.one_line((#bindings > 0 and ('With %s: '):format(table.concat(bindings, ', ')) or '') .. report.summary)
end

return M
