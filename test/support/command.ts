import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const COMMAND = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));

/** Runs the command in a directory. `words` is split at spaces unless it is an array. */
export function runCommand(cwd, words) {
  const args = Array.isArray(words) ? words : words.split(' ');
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args], { cwd, encoding: 'utf8' });
  return { status, stdout, stderr };
}
