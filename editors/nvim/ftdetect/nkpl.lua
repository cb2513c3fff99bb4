vim.filetype.add({ extension = { nkpl = 'nkpl' } })
