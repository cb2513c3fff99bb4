#!/usr/bin/env bash
# Installs code-server, which is VS Code's workbench and extension host, into the given folder.
# Its own install script downloads binaries from outside npm, so the native parts are built here.
set -euo pipefail

version=4.100.3
dir=${1:?usage: install-code-server.sh FOLDER}
stamp=$dir/installed-$version
[[ -e $stamp ]] && exit 0

mkdir -p "$dir"
cd "$dir"
rm -rf node_modules package-lock.json
echo '{"private": true}' >package.json

# node-gyp uses the headers beside this Node, instead of downloading them.
npm_config_nodedir=$(node -p 'path.resolve(process.execPath, "../..")')
export npm_config_nodedir npm_config_build_from_source=true
export npm_config_audit=false npm_config_fund=false npm_config_loglevel=error

npm install --ignore-scripts --save-exact "code-server@$version"
npm rebuild argon2
(
	cd node_modules/code-server/lib/vscode
	npm install --ignore-scripts --omit=dev
	ln -sfn node_modules node_modules.asar
	npm rebuild @vscode/spdlog native-watchdog
	mkdir -p node_modules/@vscode/ripgrep/bin
	ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
	cd extensions
	npm install --ignore-scripts --omit=dev
)
touch "installed-$version"
