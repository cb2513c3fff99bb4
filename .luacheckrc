std = 'luajit'
-- Options and variables are set through fields of `vim`.
globals = { 'vim' }
exclude_files = { '.ci/tools', '**/node_modules' }
