-- Runs each test in a Neovim of its own. .ci/nvim installs the plugin and the server first.
local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
package.path = here .. '/?.lua;' .. package.path

local Editor = require('editor')
local filter, ran, failed = arg[1] or '', 0, 0

for _, file in ipairs(vim.fn.glob(here .. '/*_test.lua', true, true)) do
  dofile(file)(function(title, body)
    local name = ('%s: %s'):format(vim.fs.basename(file):gsub('_test.lua$', ''), title)
    if not name:find(filter, 1, true) then
      return
    end
    local nvim = Editor.new(vim.fs.normalize(here .. '/../../..'))
    local ok, err = xpcall(function()
      body(nvim)
      nvim:assert_quiet()
    end, function(message)
      return ('%s\nat %s'):format(message, debug.traceback():match('[%w_]+_test.lua:%d+'))
    end)
    ran, failed = ran + 1, failed + (ok and 0 or 1)
    io.stdout:write(ok and ('ok    %s\n'):format(name) or ('FAIL  %s\n%s\n%s\n'):format(name, err, nvim:describe()))
    io.stdout:flush()
    nvim:quit()
  end)
end

io.stdout:write(('%d of %d tests passed\n'):format(ran - failed, ran))
if failed > 0 or ran == 0 then
  vim.cmd.cquit()
end
