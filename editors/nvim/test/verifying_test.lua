-- The way from a failed check to its repair, with the real server.
local expect = require('expect')

local patient = "vim.lsp.config('nkpl', { settings = { nkpl = { timeoutSeconds = 0 } } })"

local function open_example(nvim)
  nvim:copy_example('refactoring.nkpl')
  nvim:start('refactoring.nkpl')
  nvim:await_signs({ '41 ✓', '42 ✓', '45 ✗' })
end

local function squiggled(line)
  return vim.iter(vim.inspect_pos(0, line - 1, 8).extmarks):any(function(mark)
    return mark.opts.hl_group == 'DiagnosticUnderlineError'
  end)
end

local function sign_colour(line)
  local namespace, row = vim.api.nvim_get_namespaces()['nkpl.status'], line - 1
  local mark = vim.api.nvim_buf_get_extmarks(0, namespace, { row, 0 }, { row, -1 }, { details = true })[1]
  return vim.fn.synIDattr(vim.fn.synIDtrans(vim.fn.hlID(mark[4].sign_hl_group)), 'name')
end

local function await_quickfix(nvim)
  expect.eventually(function()
    return nvim:eval('&buftype')
  end, 'quickfix')
  return nvim:eval('getqflist()')
end

return function(test)
  test('with no set-up: the squiggle and its packet, the hover, and the repair', function(nvim)
    open_example(nvim)
    expect.equal(nvim:statusline(), '✗ 1 failed  ✓ 2 passed')
    expect.equal({ nvim:call(squiggled, 45), nvim:call(sign_colour, 45) }, { true, 'DiagnosticError' })

    nvim:type('45G<C-w>d')
    local message = nvim:await_float()
    expect.match(message, '@sw=office')
    expect.match(message, '@port=imap')

    nvim:type('28G')
    nvim:await_no_float()
    nvim:type('K')
    local hover = nvim:await_float()
    expect.match(hover, '[Ff]orward.*@port.*imap.*[Bb]ackward.*@port.*imap')

    nvim:type('34G$ciwmail<Esc>')
    nvim:await_signs({ '41 ✓', '42 ✓', '45 ✓' })
    expect.equal(nvim:statusline(), '✓ 3 passed')
    expect.equal({ nvim:call(squiggled, 45), nvim:call(sign_colour, 45) }, { false, 'DiagnosticOk' })
  end)

  test('members are offered after their field, and a failed check on a prefix shows an address', function(nvim)
    nvim:open({
      'field @sw : {gateway, web}',
      'field @proto : {tcp, udp}',
      'check @dst ∈ 10.0.0.0/8 ⋅ @if="<b>:\\"" ⊑ @dst ∉ 10.1.2.0/24',
    })
    nvim:await_signs({ '3 ✗' })
    nvim:command('Nkpl trace')
    local float = nvim:await_float()
    expect.match(float, 'input [^\n]* 10%.1%.2%.0 ')
    expect.match(float, 'input [^\n]* "<b>:\\""')
    expect.match(float, 'All failing inputs\n[^\n]*@dst ∈ 10%.1%.2%.0/24')

    nvim:type('qop = @sw=<C-x><C-o>')
    expect.eventually(function()
      return nvim:eval('map(complete_info().items, "v:val.word")')
    end, { 'gateway', 'web' })
    nvim:type('<Esc>')
  end)

  test('the trace opens in a float, and a hop leads to its rule', function(nvim)
    open_example(nvim)
    nvim:command('Nkpl trace') -- from line 1, where there is no check
    local float = nvim:await_float()
    expect.match(float, 'input [^\n]* office.*←core.*←edge.*←web[^\n]* line 34 ')
    expect.match(float, 'All failing inputs\n[^\n]*@port=imap')
    nvim:type('q')
    expect.equal({ nvim:float(), nvim:eval('line(".")') }, { nil, 45 })

    nvim:command('Nkpl trace')
    nvim:await_float()
    nvim:type('/←web .*line 34 <CR><CR>')
    expect.equal({ nvim:float(), nvim:eval('line(".")') }, { nil, 34 })
  end)

  test('the quickfix list follows the packet from rule to rule, across files', function(nvim)
    nvim:write('lib/net.nkpl', { '-- é', 'hop = @sw=1 ⋅ @sw←2', '  ∪ @sw=2 ⋅ @sw←3' })
    nvim:open({ 'import "lib/net.nkpl"', 'check @sw=1 ⋅ (hop ⋅ δ)⋆ ⋅ @sw=3 ≡ ⊥' })
    nvim:await_status('✗ 1 failed')
    nvim:type('G:Nkpl hops<CR>')
    local items = await_quickfix(nvim)
    local hop = vim.iter(ipairs(items)):find(function(_, item)
      return item.text:find('^2: @sw←3')
    end)
    nvim:command('cc ' .. assert(hop, vim.inspect(items)))
    expect.equal(nvim:eval('[expand("%:t"), line(".")]'), { 'net.nkpl', 3 })
    expect.match(nvim:eval('getline(".")[col(".") - 1:]'), '^@sw')

    nvim:type(':cclose | buffer main.nkpl | call setqflist([], "f") | Nkpl trace<CR>')
    expect.match(nvim:await_float(), 'net.nkpl:3')
    nvim:type('Q')
    expect.equal(await_quickfix(nvim), items)
  end)

  test('the code action that shows a trace opens the float', function(nvim)
    open_example(nvim)
    nvim:type('G')
    nvim:call(function()
      vim.lsp.buf.code_action({
        apply = true,
        filter = function(action)
          return vim.tbl_get(action, 'command', 'command') == 'nkpl.showTrace'
        end,
      })
    end)
    expect.match(nvim:await_float(), '←web')
  end)

  test('a passed ≢ shows its witness, and a file with no failure says so', function(nvim)
    nvim:open({ 'hop = @sw=1 ⋅ @sw←2', 'check hop ≢ ⊥' })
    nvim:await_status('✓ 1 passed')
    nvim:command('Nkpl trace')
    nvim:await_message('there is no check here')
    nvim:type('G:Nkpl trace<CR>')
    expect.match(nvim:await_float(), '←2')
  end)

  test('a long trace is cut unless it is asked for whole, and fits a small screen', function(nvim)
    nvim:open({ 'check ' .. ('δ ⋅ '):rep(300) .. '@n=1 ≡ ⊥' })
    nvim:await_status('✗ 1 failed')
    nvim:type(':set lines=8 columns=30<CR>G:Nkpl trace<CR>')
    expect.match(nvim:await_float(), 'output.*Some hops are left out')
    local width, height = unpack(nvim:eval('[winwidth(0), winheight(0)]'))
    assert(width <= 28 and height <= 6, ('%d by %d'):format(width, height))
    nvim:type('q:Nkpl trace whole<CR>')
    expect.match(nvim:await_float(), '\n +149 .*\n +150 .*\n +151 ')
  end)

  test("the manual's configuration works", function(nvim)
    local manual = table.concat(vim.fn.readfile(nvim.repository .. '/docs/neovim.md'), '\n')
    nvim:open({ 'check ⊤ ≡ ⊤' }, assert(manual:match('## Configure.-```lua\n(.-)```')))
    nvim:await_status('ok 1 passed')
    nvim:type('ocheck @a=1 ≡ @a=2<Esc>')
    expect.eventually(function()
      return nvim:signs()[2]
    end, '2 –')
    nvim:command('write')
    nvim:await_signs({ '1 o', '2 ✗' })
    expect.match(nvim:eval('nvim_eval_statusline(&statusline, {}).str'), '✗ 1 failed  ok 1 passed')
  end)

  test('manual verification, of one check and then of the file', function(nvim)
    nvim:open(
      { 'check @a=1 ≡ @a=1', 'check @a=1 ≡ @a=2', 'check undefined ≡ ⊥' },
      "vim.lsp.config('nkpl', { settings = { nkpl = { verify = 'manual' } } })"
    )
    nvim:await_signs({ '1 –', '2 –', '3 ⊘' })
    nvim:type('2G:Nkpl verify cursor<CR>')
    nvim:await_signs({ '1 –', '2 ✗', '3 ⊘' })
    nvim:command('Nkpl verify')
    nvim:await_signs({ '1 ✓', '2 ✗', '3 ⊘' })
  end)

  -- The shortest trace of a 60-bit counter has 2^60 hops.
  local endless = {
    'step = @b0=0 ⋅ @b0←1',
    'carry = @b0=1 ⋅ @b0←0',
    'zero = @b0=0',
  }
  for i = 1, 59 do
    table.insert(endless, (('step = step ∪ carry ⋅ @B=0 ⋅ @B←1'):gsub('B', 'b' .. i)))
    table.insert(endless, (('carry = carry ⋅ @B=1 ⋅ @B←0'):gsub('B', 'b' .. i)))
    table.insert(endless, ('zero = zero ⋅ @b%d=0'):format(i))
  end
  table.insert(endless, 'check zero ⋅ (step ⋅ δ)⋆ ⋅ carry ≡ ⊥')

  test('a slow check can be cancelled, and started again', function(nvim)
    nvim:open(endless, patient)
    nvim:await_status('◐ 1 running')
    nvim:command('Nkpl cancel')
    nvim:await_status('– 1 unverified')
    nvim:command('Nkpl verify')
    nvim:await_status('◐ 1 running')
    nvim:type('G:Nkpl cancel cursor<CR>')
    nvim:await_signs({ #endless .. ' –' })
  end)

  test('a check that reaches the time limit is unknown', function(nvim)
    nvim:open(endless, "vim.lsp.config('nkpl', { settings = { nkpl = { timeoutSeconds = 1 } } })")
    nvim:await_status('? 1 unknown')
  end)

  test('semantic tokens colour a file, unless a line is long', function(nvim)
    local function has_tokens()
      return #(vim.lsp.semantic_tokens.get_at_pos(0, 0, 0) or {}) > 0
    end
    nvim:write('short.nkpl', { 'a = @sw=1' })
    nvim:open({ 'a = @sw=1' .. (' ∪ @sw=1'):rep(500), 'check a ≡ a' })
    nvim:await_status('✓ 1 passed')
    nvim:command('split short.nkpl')
    expect.eventually(function()
      return nvim:call(has_tokens)
    end)
    nvim:command('close')
    expect.equal(nvim:call(has_tokens), false)
  end)

  test('completion turns a name into its symbol, and gq formats', function(nvim)
    nvim:open({ 'check ⊤≡⊤' })
    nvim:await_status('✓ 1 passed')
    nvim:type('A \\cup<C-x><C-o>')
    expect.eventually(function()
      return nvim:eval('pumvisible() || getline(1) =~ "∪"')
    end, 1)
    nvim:type('<C-y> ⊥<Esc>')
    expect.equal(nvim:text(), 'check ⊤≡⊤ ∪ ⊥')
    -- Neovim gives 'formatexpr' one second, which a loaded machine can miss.
    expect.eventually(function()
      nvim:type('gqq')
      return nvim:text()
    end, 'check ⊤ ≡ ⊤ ∪ ⊥')
  end)

  test('a rename reaches a file that has no buffer yet', function(nvim)
    nvim:write('lib.nkpl', { 'x = ⊤' })
    nvim:open({ 'import "lib.nkpl"', 'check x ≡ ⊥' })
    nvim:await_signs({ '2 ✗' })
    nvim:type('G$r⊤0w:lua vim.lsp.buf.rename("y")<CR>')
    expect.eventually(function()
      return nvim:eval('getbufline("lib.nkpl", 1) + [getline(2)]')
    end, { 'y = ⊤', 'check y ≡ ⊤' })
    nvim:await_signs({ '2 ✓' })
  end)

  test('a routing table of 13 MB on one line is verified, hovered and edited', function(nvim)
    local switches = {}
    for switch = 1, 750 do
      local routes = {}
      for destination = 1, 750 do
        routes[destination] = ('@dst=%d⋅@pt←%d'):format(destination, (switch + destination) % 7)
      end
      switches[switch] = ('@sw=%d⋅(%s)'):format(switch, table.concat(routes, ' ∪ '))
    end
    local line = 'routes = ' .. table.concat(switches, ' ∪ ')
    assert(#line > 12.5e6, #line)
    nvim:open({ 'check ⊤ ≡ ⊤', 'last = @sw=750 ⋅ @dst=750', line, 'check last ⋅ routes ≡ last ⋅ @pt←2' }, patient)
    nvim:await_status('✓ 2 passed')

    nvim:type('2GK')
    expect.match(nvim:await_float(), '@sw=750')
    nvim:type('3G$hr3')
    nvim:await_status('✗ 1 failed  ✓ 1 passed')
    nvim:type('G:Nkpl hops<CR>')
    local rule = vim.iter(await_quickfix(nvim)):find(function(item)
      return item.lnum == 3
    end)
    assert(rule and #rule.text < 2000, 'no short entry for the rule')
  end)
end
