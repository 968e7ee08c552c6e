import { spawnSync } from 'node:child_process';

/**
 * Whether an outside program runs, for `test.skipIf(!hasTool(…))`. A developer's machine may lack
 * one; in CI that is a failure.
 */
export function hasTool(command, args, howToGet) {
  if (spawnSync(command, args, { stdio: 'ignore' }).status === 0) return true;
  const message = `${command} is not available. Get it with: ${howToGet}`;
  if (process.env.CI) throw new Error(message);
  console.warn(`Skipping tests: ${message}`);
  return false;
}
