--- Lays a report out as highlighted lines.
local ui = require('nkpl.ui')

local M = {}

---@alias nkpl.Chunk [string, string?] text, and its highlight group

---@class nkpl.Line
---@field chunks nkpl.Chunk[]
---@field location? lsp.Location where <CR> goes
---@field cut? boolean a row of a table, which is cut short and never wrapped

---@param note nkpl.Note
---@param buf integer
---@return string
local function place_of(note, buf)
  local file, line = vim.uri_to_fname(note.location.uri), note.location.range.start.line + 1
  if file == vim.api.nvim_buf_get_name(buf) then
    return ('line %d'):format(line)
  end
  return ('%s:%d'):format(ui.printable(vim.fs.basename(file)), line)
end

--- Pads each column to its widest cell.
---@param rows nkpl.Line[] with one chunk for each cell
local function align(rows)
  local widths = {}
  for _, row in ipairs(rows) do
    for column, cell in ipairs(row.chunks) do
      cell[1] = ui.one_line(cell[1])
      widths[column] = math.max(widths[column] or 0, vim.fn.strwidth(cell[1]))
    end
  end
  for _, row in ipairs(rows) do
    local chunks, gap = {}, 2
    for column, cell in ipairs(row.chunks) do
      vim.list_extend(chunks, { { (' '):rep(gap) }, cell })
      gap = widths[column] - vim.fn.strwidth(cell[1]) + 2
    end
    row.chunks, row.cut = chunks, true
  end
end

--- Returns the cell for a field's value. A changed value gets an arrow as well as a colour, for those
--- who cannot tell the colours apart.
---@param hop nkpl.Hop
---@param field integer
---@return nkpl.Chunk
local function value_cell(hop, field)
  local value = hop.values[field] or ''
  return hop.changed[field] and { '←' .. value, 'NkplTraceChanged' } or { ' ' .. value }
end

--- A row for each hop, and one more for each rule after the hop's first.
---@param trace nkpl.Trace
---@param buf integer
---@return nkpl.Line[]
local function hop_table(trace, buf)
  local header = { { 'hop', 'NkplTraceMuted' } }
  for _, field in ipairs(trace.fields) do
    table.insert(header, { ' @' .. field })
  end
  local rows = { { chunks = header } }

  for _, hop in ipairs(trace.hops) do
    for i = 1, math.max(#hop.rules, 1) do
      local cells = { { i == 1 and hop.label or '', 'NkplTraceMuted' } }
      for f = 1, #trace.fields do
        table.insert(cells, i == 1 and value_cell(hop, f) or { '' })
      end
      local rule = hop.rules[i]
      if rule then
        vim.list_extend(cells, { { place_of(rule, buf), 'NkplTraceMuted' }, { rule.text } })
        header[#trace.fields + 2] = { 'rule', 'NkplTraceMuted' }
      end
      table.insert(rows, { chunks = cells, location = rule and rule.location })
    end
  end
  align(rows)
  return rows
end

---@param report nkpl.Report
---@param buf integer the buffer of the check
---@return nkpl.Line[]
function M.lay_out(report, buf)
  local lines = {}
  ---@param text string
  ---@param group? string
  local function add(text, group)
    table.insert(lines, { chunks = { { ui.one_line(text), group } } })
  end
  ---@param title string
  local function section(title)
    add('')
    add(title, 'NkplTraceHeading')
  end

  add(require('nkpl.trace').headline(report), ui.status_groups[report.status])
  for _, detail in ipairs(report.details) do
    add(detail)
  end
  for _, trace in ipairs(report.traces) do
    section(trace.title)
    vim.list_extend(lines, hop_table(trace, buf))
    if trace.truncated then
      local hint = report.query.whole and '' or ' :Nkpl trace whole has more.'
      add('  Some hops are left out.' .. hint, 'NkplTraceMuted')
    end
  end
  if report.inputs ~= '' then
    section('All failing inputs')
    add('  ' .. (report.shortInputs or report.inputs))
  end
  if #report.related > 0 then
    section('Where to look')
    local rows = vim.tbl_map(function(note)
      return { chunks = { { place_of(note, buf), 'NkplTraceMuted' }, { note.text } }, location = note.location }
    end, report.related)
    align(rows)
    for _, row in ipairs(rows) do
      row.cut = false
      table.insert(lines, row)
    end
  end
  return lines
end

return M
