import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { COMMAND } from './command.js';
import { putFiles, sceneBytes } from './tiles.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The folder of a package that the project has. */
export function packageFolder(name) {
  return dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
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
