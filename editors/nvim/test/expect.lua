local M = {}

-- Only a failing test waits this long.
local deadline_ms = tonumber(vim.env.NKPL_TEST_DEADLINE_MS) or 180000

function M.equal(got, want)
  if not vim.deep_equal(got, want) then
    error(('got %s\nwant %s'):format(vim.inspect(got), vim.inspect(want)), 2)
  end
end

function M.match(text, pattern)
  if not text:find(pattern) then
    error(('no %q in:\n%s'):format(pattern, text), 2)
  end
end

--- Waits until `read` gives `want`, or where that is left out, anything but nil and false.
function M.eventually(read, want)
  local got
  local reached = vim.wait(deadline_ms, function()
    got = read()
    return want == nil and got and true or want ~= nil and vim.deep_equal(got, want)
  end, 20)
  if not reached then
    error(('timed out with %s\nwant %s'):format(vim.inspect(got), vim.inspect(want)), 2)
  end
  return got
end

return M
