--- Shows a report's hops in the quickfix list.
local ui = require('nkpl.ui')

local M = {}

--- A hop's packet as NKPL, with an assignment for each field that changed.
---@param trace nkpl.Trace
---@param hop nkpl.Hop
---@return string
local function packet(trace, hop)
  local fields = {}
  for f, value in ipairs(hop.values) do
    fields[f] = ('@%s%s%s'):format(trace.fields[f], hop.changed[f] and '←' or '=', value)
  end
  return table.concat(fields, ' ⋅ ')
end

--- The list's entries. One without a location is a heading, which :cnext skips.
---@param report nkpl.Report
---@param check lsp.Location
---@return { text: string, location?: lsp.Location }[]
local function entries_of(report, check)
  local entries = {}
  for _, trace in ipairs(report.traces) do
    table.insert(entries, { text = trace.title .. (trace.truncated and ' (some hops are left out)' or '') })
    for _, hop in ipairs(trace.hops) do
      local text = vim.trim(('%s: %s'):format(hop.label, packet(trace, hop)))
      if #hop.rules == 0 then
        table.insert(entries, { text = text, location = check })
      end
      for _, rule in ipairs(hop.rules) do
        table.insert(entries, { text = ('%s   by %s'):format(text, rule.text), location = rule.location })
      end
    end
  end
  if #report.related > 0 then
    table.insert(entries, { text = 'Where to look' })
  end
  return vim.list_extend(entries, report.related)
end

---@type nkpl.View
function M.open(report, buf, encoding)
  local headline = require('nkpl.trace').headline(report)
  local entries = entries_of(report, { uri = vim.uri_from_bufnr(buf), range = report.range })
  if #entries == 0 then
    return ui.notify('there are no hops to list. ' .. headline)
  end

  -- Convert all the locations in one call, so that each file is read once. The items come back sorted by
  -- position, so they are matched to their entries by location.
  local locations = vim.tbl_map(function(entry)
    return entry.location
  end, entries)
  local places = {}
  for _, item in ipairs(vim.lsp.util.locations_to_items(vim.tbl_values(locations), encoding)) do
    places[item.user_data] = { filename = item.filename, lnum = item.lnum, col = item.col }
  end

  local items = vim.tbl_map(function(entry)
    return vim.tbl_extend('error', places[entry.location] or {}, { text = ui.one_line(entry.text) })
  end, entries)
  vim.fn.setqflist({}, ' ', { title = 'nkpl: ' .. headline, items = items })
  vim.cmd('botright copen')
end

return M
