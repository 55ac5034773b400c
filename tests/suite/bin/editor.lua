-- Drives `hoc --lsp` from Neovim, with the set-up in docs/usage.md, and prints what the editor shows.
local function say(...) io.stdout:write(table.concat({ ... }, ' '), '\n') end

local function encoding() return vim.lsp.get_clients()[1].offset_encoding end

local function ask(method, line, byte, extra)
  vim.api.nvim_win_set_cursor(0, { line, byte })
  local params = vim.tbl_extend('force', vim.lsp.util.make_position_params(0, encoding()), extra or {})
  local _, reply = next(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 20000))
  return reply.result
end

local function show_diagnostics(count)
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) == count end), 'no diagnostics')
  for _, it in ipairs(vim.diagnostic.get(0)) do
    local line = vim.api.nvim_buf_get_lines(0, it.lnum, it.lnum + 1, true)[1]
    say(vim.diagnostic.severity[it.severity], it.lnum + 1, line:sub(it.col + 1, it.end_col))
  end
end

local function run()
  vim.cmd('edit sample.hoc')
  show_diagnostics(2)

  local line = { start = { line = 2, character = 0 }, ['end'] = { line = 2, character = 0 } }
  local action = ask('codeAction', 3, 0, { range = line, context = { diagnostics = {} } })[1]
  vim.lsp.util.apply_workspace_edit(action.edit, encoding())
  say(action.title, '->', vim.fn.getline(3))
  show_diagnostics(1)

  local call = vim.fn.getline(3):find('area') - 1
  say(ask('hover', 3, call).contents.value)
  say('defined in line', ask('definition', 3, call).range.start.line + 1)
  local labels = vim.tbl_map(function(it) return it.label end, ask('completion', 3, call + 2))
  say(unpack(vim.tbl_filter(function(it) return it:match('^a[rs]') end, labels)))
  say(#ask('semanticTokens/full', 1, 0).data / 5, 'tokens')

  local uses = ask('references', 3, call, { context = { includeDeclaration = true } })
  say('used in lines', unpack(vim.tbl_map(function(it) return it.range.start.line + 1 end, uses)))
  local signature = ask('signatureHelp', 3, call + 5).signatures[1]
  local first, last = unpack(signature.parameters[1].label)
  say(signature.label, signature.label:sub(first + 1, last))
  say(unpack(vim.tbl_map(function(it) return it.name end, ask('documentSymbol', 1, 0))))
  vim.lsp.util.apply_workspace_edit(ask('rename', 2, 10, { newName = 'radius' }), encoding())
  say(vim.fn.getline(2))
end

local is_done, why = pcall(run)
if not is_done then say(why) end
vim.cmd('qall!')
