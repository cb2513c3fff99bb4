--- Indentation. A statement starts in column 1, and its other lines are indented.
local M = {}

-- If the statement is larger than these bounds, a line keeps the indentation that it has.
local max_lines = 2000
local max_line_bytes = 20000

local infix = [[[∪+|∨⋅;∧.·∩∖−\\⊕^≡≢⊑=,-]\|!==\|<=\|\<\%(intersect\|xor\)\>]]
local prefix = [[[¬!~←≠∈∉]\|\%(@\k\+\s*\)\@<=:\|\<\%(check\|print\|forward\|backward\)\>]]
local opens_with_infix = vim.regex([[^\%(]] .. infix .. [[\)]])
local ends_with_operator = vim.regex([[\%(]] .. infix .. [[\|]] .. prefix .. [[\)$]])
local keyword = [[\%(check\|import\|for\|print\|graphviz\)\>\|field\s*@]]
local starts_statement = vim.regex([[^\%(]] .. keyword .. [[\|\k\+[′″‴]*\s*==\@!\)]])
local ends_loop_header = vim.regex([[^for\>.*\<do$]])

--- A line without its indentation, its comment, or the text of its strings.
---@param line string
---@return string
local function code_of(line)
  local unescaped = line:gsub('\\["\\]', '')
  return vim.trim((unescaped:gsub('"[^"]*"', '""'):gsub('<%-', '←'):gsub('%-%-.*', '')))
end

---@class nkpl.CodeLine
---@field code string
---@field indent integer

--- The lines of the last statement that starts above `lnum`, or nil where it is too large.
---@param lnum integer
---@return nkpl.CodeLine[]?
local function statement_above(lnum)
  local lines = {}
  for above = lnum - 1, 1, -1 do
    local line = vim.fn.getline(above)
    if lnum - above > max_lines or #line > max_line_bytes then
      return nil
    end
    local code, indent = code_of(line), vim.fn.indent(above)
    if code ~= '' then
      table.insert(lines, { code = code, indent = indent })
      local continues = indent > 0 or code:find('^[)}]') or opens_with_infix:match_str(code)
      if not continues or starts_statement:match_str(code) then
        break
      end
    end
  end
  return vim.iter(lines):rev():totable()
end

--- The line with the innermost bracket that is still open.
---@param lines nkpl.CodeLine[]
---@return nkpl.CodeLine?
local function opener_in(lines)
  local open = {}
  for _, line in ipairs(lines) do
    for bracket in line.code:gmatch('[(){}]') do
      if bracket == '(' or bracket == '{' then
        table.insert(open, line)
      else
        table.remove(open)
      end
    end
  end
  return open[#open]
end

--- Returns a line's code. A comment is indented like the line that it describes, so for a comment this
--- is the code of the next line that is not one.
---@param lnum integer
---@return string
local function code_at(lnum)
  local last = lnum + max_lines
  while lnum < last and vim.fn.getline(lnum):find('^%s*%-%-') do
    lnum = lnum + 1
  end
  return code_of(vim.fn.getline(lnum):sub(1, max_line_bytes))
end

--- The value of 'indentexpr'.
---@param lnum integer
---@param typed? string what the line is about to start with
---@return integer
function M.get(lnum, typed)
  local lines, code, step = statement_above(lnum), typed or code_at(lnum), vim.fn.shiftwidth()
  if not lines then
    return starts_statement:match_str(code) and 0 or -1
  elseif #lines == 0 then
    return 0
  end

  local first, previous = lines[1], lines[#lines]
  if ends_loop_header:match_str(previous.code) then
    return previous.indent + step
  elseif starts_statement:match_str(code) then
    return 0
  end

  local continued, opener = first.indent + step, opener_in(lines)
  if opener then
    local closer = math.max(opener.indent, continued)
    return vim.fn.getline(lnum):find('^%s*[)}]') and closer or closer + step
  elseif ends_with_operator:match_str(previous.code) or opens_with_infix:match_str(code) then
    return continued
  end
  return 0
end

return M
