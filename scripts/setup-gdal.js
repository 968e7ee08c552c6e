// Makes gdal-async resolve from the project, as a link to a cache that outlives node_modules.
// It speaks only on standard error, so that the scripts which call it keep their own output clean.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, homedir, tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** @typedef {{ folder: string, log: string }} Build */

const PACKAGE = 'gdal-async';
/** Settings of a calling npm that would send the npm and npx called here to the wrong place or command. */
const CALLERS_SETTINGS =
  /^npm_(package_|lifecycle_|command$|config_(call|package|(local_)?prefix|global|workspaces?|omit|dry_run|yes)$)/i;

const root = fileURLToPath(new URL('..', import.meta.url));
/** @type {{ peerDependencies: Record<string, string> }} */
const { peerDependencies } = JSON.parse(fs.readFileSync(join(root, 'package.json'), 'utf8'));
const [version] = /** @type {RegExpExecArray} */ (/\d+\.\d+\.\d+/.exec(peerDependencies[PACKAGE]));

/** @param {string} message */
function say(message) {
  console.error(`setup:gdal: ${message}`);
}

function cacheFolder() {
  const { RASTERWRIGHT_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const base = RASTERWRIGHT_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'rasterwright');
  return resolve(base, `${PACKAGE}-${version}-abi${process.versions.modules}-${process.platform}-${process.arch}`);
}

/** @param {string} folder */
function packageIn(folder) {
  return join(folder, 'node_modules', PACKAGE);
}

/**
 * GDAL's version if `name` loads from the project. Another process tries, because a broken addon may crash it.
 * @param {string} name
 */
function loadedVersion(name) {
  const script = 'require(process.argv[1]).version';
  const { status, stdout } = spawnSync(process.execPath, ['-p', script, name], { cwd: root, encoding: 'utf8' });
  return status === 0 ? stdout.trim() : null;
}

/**
 * Runs a command in a folder of the build, with its output in the log, and says whether it succeeded.
 * @param {string[]} commandLine
 * @param {string} cwd
 * @param {Build} build
 */
function run([command, ...args], cwd, { folder, log }) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !CALLERS_SETTINGS.test(name) && !/^path$/i.test(name),
  );
  const tools = [packageIn(folder), folder].map((base) => join(base, 'node_modules', '.bin'));
  const env = { ...Object.fromEntries(inherited), PATH: [...tools, process.env.PATH].join(delimiter) };
  const output = fs.openSync(log, 'a');
  const shell = process.platform === 'win32' && command === 'npm';
  const { status, signal, error } = spawnSync(command, args, { cwd, env, shell, stdio: ['ignore', output, output] });
  fs.writeSync(output, error ? `${error.message}\n` : '');
  fs.closeSync(output);
  if (signal) throw new Error(`${command} was stopped by ${signal}.`);
  return status === 0;
}

/**
 * The ways to get the addon, best first, each with its flags for node-pre-gyp.
 * @returns {Generator<[what: string, flags: string[]]>}
 */
function* ways() {
  yield ['Fetching the prebuilt binary.', []];
  // Node's own headers, where they are installed, save a download that may be blocked too.
  const nodeFolder = dirname(dirname(fs.realpathSync(process.execPath)));
  const hasHeaders = !process.env.npm_config_nodedir && fs.existsSync(join(nodeFolder, 'include/node/node.h'));
  const headers = hasHeaders && !/\s/.test(nodeFolder) ? [`--nodedir=${nodeFolder}`] : [];
  const build = ['--build-from-source', ...headers, '-j', String(Math.min(availableParallelism(), 8))];
  const system = spawnSync('gdal-config', ['--version'], { encoding: 'utf8' });
  if (system.status === 0) {
    const what = `Building against the system's GDAL ${system.stdout.trim()}, which takes a few minutes.`;
    yield [what, [...build, '--shared_gdal']];
  }
  yield ['Building the bundled GDAL, which can take an hour. With libgdal-dev installed it takes minutes.', build];
}

/** @param {Build} build */
function install(build) {
  const home = packageIn(build.folder);
  say(`Downloading ${PACKAGE} ${version}.`);
  fs.writeFileSync(join(build.folder, 'package.json'), '{ "private": true }\n');
  const download = ['npm', 'install', '--ignore-scripts', '--no-audit', '--no-fund', `${PACKAGE}@${version}`];
  if (!run(download, build.folder, build)) throw new Error(`npm could not download ${PACKAGE}.`);
  const preGyp = createRequire(join(home, 'package.json')).resolve('@mapbox/node-pre-gyp/bin/node-pre-gyp');
  for (const [what, flags] of ways()) {
    say(what);
    run([process.execPath, preGyp, 'install', ...flags], home, build);
    // What counts is whether the addon loads. A build's last step only makes its typings.
    if (loadedVersion(home)) return fs.rmSync(join(home, 'build'), { recursive: true, force: true });
    fs.rmSync(join(home, 'lib', 'binding'), { recursive: true, force: true });
    say('That did not work.');
  }
  throw new Error('GDAL could not be set up. Install a C++ compiler, make, Python 3 and libgdal-dev, and try again.');
}

/**
 * Builds elsewhere and then moves in, so that an interrupted or a simultaneous run never leaves half a cache.
 * @param {string} cache
 */
function fillCache(cache) {
  fs.mkdirSync(dirname(cache), { recursive: true });
  const staging = fs.mkdtempSync(`${cache}-`);
  // make cannot build under a path with a space.
  const folder = /\s/.test(staging) ? fs.mkdtempSync(join(tmpdir(), 'rasterwright-gdal-')) : staging;
  const log = `${cache}.log`;
  fs.writeFileSync(log, '');
  try {
    install({ folder, log });
    if (folder !== staging) fs.cpSync(folder, staging, { recursive: true, verbatimSymlinks: true });
    if (loadedVersion(packageIn(cache))) return;
    fs.rmSync(cache, { recursive: true, force: true });
    fs.renameSync(staging, cache);
  } catch (error) {
    const tail = fs.readFileSync(log, 'utf8').trimEnd().split('\n').slice(-20).join('\n');
    const { message } = /** @type {Error} */ (error);
    throw new Error(`${message} The light tier works without it. ${log} ends:\n${tail}`);
  } finally {
    for (const path of [staging, folder]) fs.rmSync(path, { recursive: true, force: true });
  }
}

function setUp() {
  const cache = cacheFolder();
  if (loadedVersion(packageIn(cache))) say(`Using the addon in ${cache}.`);
  else {
    say(fs.existsSync(cache) ? `The addon in ${cache} no longer loads.` : `Setting up GDAL once, in ${cache}.`);
    fillCache(cache);
  }
  const link = packageIn(root);
  fs.mkdirSync(dirname(link), { recursive: true });
  fs.rmSync(link, { recursive: true, force: true });
  fs.symlinkSync(packageIn(cache), link, 'junction');
  const found = loadedVersion(PACKAGE);
  if (!found) throw new Error(`${link} does not load. Remove ${cache} and try again.`);
  say(`GDAL ${found} is ready.`);
}

try {
  if (!loadedVersion(PACKAGE)) setUp();
} catch (error) {
  say(/** @type {Error} */ (error).message);
  process.exitCode = 1;
}
