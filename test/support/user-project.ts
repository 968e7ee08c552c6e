import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { COMMAND } from './command.js';
import { putFiles, sceneBytes } from './tiles.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The folder of a package that the project has, also where its exports hide its package.json. */
export function packageFolder(name) {
  const places = createRequire(import.meta.url).resolve.paths(name);
  const folder = places.map((place) => join(place, name)).find(existsSync);
  if (!folder) throw new Error(`${name} is not installed.`);
  return realpathSync(folder);
}

/** Gives a folder the scenes that the manual's examples read. */
export function addScenes(folder) {
  const scene = (seed) => sceneBytes({ seed, width: 96, height: 64 });
  return putFiles(folder, {
    'package.json': '{ "private": true }',
    'scenes/a.tif': scene(1),
    'scenes/b.tif': scene(2),
  });
}

/** Makes a package resolve from a folder. */
export function linkPackage(folder, name, target = packageFolder(name)) {
  const link = join(folder, 'node_modules', name);
  mkdirSync(dirname(link), { recursive: true });
  symlinkSync(target, link);
}

/** Makes this checkout resolve from a folder, as a package and as a command. */
export function linkCheckout(folder) {
  linkPackage(folder, 'rasterwright', ROOT);
  linkPackage(folder, '.bin/rasterwright', COMMAND);
}

/** Gives a folder a copy of the built package, with only what a default install has: no optional peer. */
export function installWithoutPeers(folder) {
  for (const part of ['package.json', 'dist']) {
    cpSync(join(ROOT, part), join(folder, 'node_modules/rasterwright', part), { recursive: true });
  }
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies)) linkPackage(folder, name);
  return folder;
}

/** Runs a shell script as a user would, outside any npm script. It throws all that it printed if it fails. */
export function shell(cwd, script, env = {}) {
  const fromNpm = /^(npm_(package_|lifecycle_|command|config_(local_)?prefix)|INIT_CWD|NODE_PATH|VITEST)/i;
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !fromNpm.test(name)));
  const { status, stdout, stderr } = spawnSync('/bin/sh', ['-ec', script], {
    cwd,
    env: { ...inherited, ...env },
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${script}\nended with status ${status}:\n${stdout}${stderr}`);
  return stdout + stderr;
}
