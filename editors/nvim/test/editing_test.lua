-- What needs no server: the file type, indentation, highlighting, the parser and the help.
local expect = require('expect')

local no_server = 'vim.g.nkpl = { autostart = false }'

--- The syntax group, or with tree-sitter the capture, on the first occurrence of each text.
local function highlights(texts)
  local found = {}
  for _, text in ipairs(texts) do
    vim.fn.cursor(1, 1)
    local row, column = unpack(vim.fn.searchpos('\\V\\C' .. text, 'cnW'))
    if vim.b.ts_highlight then
      vim.treesitter.get_parser():parse(true)
      local captures = vim.treesitter.get_captures_at_pos(0, row - 1, column - 1)
      found[text] = captures[#captures].capture
    else
      found[text] = vim.fn.synIDattr(vim.fn.synID(row, column, 1), 'name')
    end
  end
  return found
end

local function expect_highlights(nvim, want)
  expect.equal(nvim:call(highlights, vim.tbl_keys(want)), want)
end

local program = {
  'import "a--b.nkpl" -- why',
  'net = @sw=12 ⋅ @pt<--1 ⋅ δ',
  '  ∪ in ⋅ dropped ⋅ h₁ ⋅ δ2 ⋅ @dst in 3..4 ⋅ ⊥',
  'for i in 0..9 do check forward net ≡ skip',
}

local typed = {
  'field @dst, @src : ipv4',
  'office = {10.0.0.0/8, fe80::1, 02:00:5e:10:00:01, 0x1bb}',
  'net = @if="a\\"--b" ⋅ rewrite(@dst, office) ⋅ @src in office ⋅ @dst ∉ ::/0',
  '  ∪ field ⋅ rewrite ⋅ mac ⋅ exists @a, @b in ⋅ net',
}

-- Each text of that program, with its syntax group and its capture.
local typed_highlights = {
  ['field @'] = { 'nkplStatement', 'keyword' },
  ['@src :'] = { 'nkplField', 'property' },
  ipv4 = { 'nkplType', 'type.builtin' },
  ['{'] = { 'nkplDelimiter', 'punctuation.bracket' },
  ['.0/8'] = { 'nkplAddress', 'number' },
  fe80 = { 'nkplAddress', 'number' },
  ['5e'] = { 'nkplAddress', 'number' },
  ['::/'] = { 'nkplAddress', 'number' },
  bb = { 'nkplNumber', 'number' },
  ['--b'] = { 'nkplString', 'string' },
  ['rewrite('] = { 'nkplWordOperator', 'function.builtin' },
  ['in office'] = { 'nkplIn', 'keyword.operator' },
  ['∉'] = { 'nkplOperator', 'operator' },
  ['field ⋅'] = { '', 'variable' },
  ['rewrite ⋅'] = { '', 'variable' },
  mac = { '', 'variable' },
  ['in ⋅'] = { '', 'variable' },
}

local indented = [[
-- a comment
net = a ⋅ b -- an open ( in a comment
  ∪ c ⋅ @pt<--1
  -- about d
  ∪ d
table =
  @sw=1 ⋅ (
    @dst=1 ∪
    -- about 2
    @dst=2 ⋅ (
      a
    )
  ) ∪
  rest

star = (
    a
  )*
import "odd(.nkpl"
field @sw, @to :
  ipv4
field @pt : {
    a,
    b
  }
any = ::
odd = @if ∉ {
    "a\"{--",
    1..(n - 1),
  } ⋅ exists @a,
  @b c
for i ∈ 0..1 do
  for j ∈ 0..1 do
    check a
      ≡ b
unclosed = (a
check a
  == b
forward a]]

return function(test)
  test('comments toggle', function(nvim)
    nvim:open({ 'a = ⊥' }, no_server)
    expect.equal(nvim:eval('&filetype'), 'nkpl')
    nvim:type('gcc')
    expect.equal(nvim:text(), '-- a = ⊥')
  end)

  test('= restores the indentation', function(nvim)
    nvim:open(vim.split(indented, '\n'), no_server)
    for _, misindent in ipairs({ [[%s/^\s*//]], [[%s/^\s*\ze./       /]] }) do
      nvim:command('silent ' .. misindent)
      nvim:type('gg=G')
      expect.equal(nvim:text(), indented)
    end
  end)

  test('typing indents', function(nvim)
    nvim:open({}, no_server)
    nvim:type('inet = a<CR>+ b<CR>∪ c ∪<CR>(<CR>d<CR>)<CR>for i in 0..1 do<CR>check a<CR>== b<CR>x = 1<Esc>')
    expect.equal(nvim:text(), 'net = a\n  + b\n  ∪ c ∪\n  (\n    d\n  )\nfor i in 0..1 do\n  check a\n    == b\nx = 1')
  end)

  test('typing indents a set', function(nvim)
    nvim:open({}, no_server)
    nvim:type('ifield @sw : {<CR>a,<CR>b<CR>}<CR>x = 1<Esc>')
    expect.equal(nvim:text(), 'field @sw : {\n    a,\n    b\n  }\nx = 1')
  end)

  test('patterns highlight with no build step', function(nvim)
    nvim:open(program, no_server)
    expect_highlights(nvim, {
      import = 'nkplImport',
      ['--b'] = 'nkplPath',
      why = 'nkplComment',
      ['net ='] = 'nkplDefinition',
      ['net ≡'] = '',
      ['@sw'] = 'nkplField',
      ['12'] = 'nkplNumber',
      ['-1'] = 'nkplNumber',
      ['⋅'] = 'nkplOperator',
      ['δ'] = 'nkplConstant',
      ['⊥'] = 'nkplConstant',
      ['in ⋅'] = '',
      dropped = '',
      ['δ2'] = '',
      ['2 ⋅ @dst'] = '',
      ['in 3'] = 'nkplIn',
      ['in 0'] = 'nkplRepeat',
      ['do'] = 'nkplRepeat',
      check = 'nkplStatement',
      forward = 'nkplWordOperator',
    })
  end)

  test('one command builds the parser, and its queries take over', function(nvim)
    local function expect_tree_sitter()
      expect_highlights(nvim, { import = 'keyword.import', ['net ='] = 'function', ['@sw'] = 'property' })
      expect.equal(nvim:eval('[&syntax, foldclosed(3)]'), { '', -1 })
      expect.eventually(function()
        return nvim:eval('map(range(1, 4), "foldlevel(v:val)")')
      end, { 0, 1, 1, 0 })
    end
    nvim:open(program, no_server)
    nvim:command('Nkpl build-parser')
    nvim:await_message('^nkpl: built the parser$')
    expect_tree_sitter()

    nvim:quit()
    nvim:start('main.nkpl')
    expect_tree_sitter()
    nvim:command('set filetype=text')
    expect.equal(nvim:eval('[&foldmethod, exists("b:ts_highlight"), &indentexpr]'), { 'manual', 0, '' })

    nvim:write('large.nkpl', { 'net = ' .. ('@sw=1 + '):rep(1000) .. 'drop' })
    nvim:command('edit large.nkpl')
    expect_highlights(nvim, { ['@sw'] = 'nkplField' })

    nvim:command('checkhealth nkpl')
    expect.match(nvim:text(), 'OK built')
    nvim:await_message('')
  end)

  test('types, addresses and sets highlight with patterns and with the parser', function(nvim)
    local function expect_column(column)
      expect_highlights(nvim, vim.tbl_map(function(names)
        return names[column]
      end, typed_highlights))
    end
    nvim:open(typed, no_server)
    expect_column(1)
    nvim:command('Nkpl build-parser')
    nvim:await_message('^nkpl: built the parser$')
    expect_column(2)
  end)

  test('a build that fails says why, and highlighting stays', function(nvim)
    nvim:open(program, no_server)
    nvim:command('let $CC = "no-such-compiler" | Nkpl build-parser')
    nvim:await_message('cannot build the parser: there is no C compiler')
    nvim:command('let $CC = "cc --no-such-flag" | Nkpl build-parser')
    nvim:await_message('cannot build the parser: cc failed.*no%-such%-flag')
    nvim:command('edit')
    expect_highlights(nvim, { ['@sw'] = 'nkplField' })
  end)

  test('a damaged parser falls back on patterns, and the health check names it', function(nvim)
    nvim:write('../data/nvim/site/parser/nkpl.so', { 'not a library' })
    nvim:open(program, no_server)
    expect_highlights(nvim, { ['@sw'] = 'nkplField' })
    nvim:assert_quiet()
    nvim:command('checkhealth nkpl')
    expect.match(nvim:text(), 'ERROR the parser cannot be used')
    nvim:await_message('')
  end)

  test('the command completes, and refuses what it does not know', function(nvim)
    nvim:open(program, no_server)
    expect.equal(nvim:eval('getcompletion("Nkpl tr", "cmdline")'), { 'trace' })
    expect.equal(nvim:eval('getcompletion("Nkpl verify ", "cmdline")'), { 'cursor' })
    nvim:command('Nkpl prove')
    nvim:await_message('"prove" is not one of build%-parser, cancel')
    nvim:command('Nkpl verify all')
    nvim:await_message('the command is :Nkpl verify %[cursor%]')
    nvim:command('Nkpl trace')
    nvim:await_message('the server is not running')
  end)

  test('the help has current tags, a section for each subcommand, and no dead link', function(nvim)
    local doc = nvim.repository .. '/editors/nvim/doc/'
    local page = vim.fn.readfile(doc .. 'nkpl.txt')
    nvim:write('doc/nkpl.txt', page)
    nvim:open(program, no_server)
    nvim:command('helptags doc')
    expect.equal(nvim:eval('readfile("doc/tags")'), vim.fn.readfile(doc .. 'tags'))

    local topics = vim.tbl_map(function(name)
      return ':Nkpl-' .. name
    end, nvim:eval('getcompletion("Nkpl ", "cmdline")'))
    for link in table.concat(page, '\n'):gmatch('|(%S+)|') do
      table.insert(topics, link)
    end
    for _, topic in ipairs(topics) do
      nvim:command('help ' .. topic)
      expect.match(nvim:eval('getline(".")'), vim.pesc('*' .. topic .. '*'))
    end
  end)
end
