// Wraps node:fs from outside the product, so that a test can act just before any change to the disk.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const CHANGES = ['rename', 'link', 'unlink', 'mkdir', 'rmdir', 'rm', 'writeFile', 'copyFile'];

/**
 * Calls `onStep(call, path)` before each change or flush under `root`. If that throws, the call fails instead of
 * happening. Returns the function that stops it.
 */
export function watchSteps(root, onStep) {
  const originals = [];
  const replace = (owner, name, wrap) => {
    originals.push([owner, name, owner[name]]);
    owner[name] = wrap(owner[name]);
  };
  const step = (call, path) => String(path).startsWith(root) && onStep(call, String(path));
  const stepping =
    (call, original, path) =>
    (...args) => {
      step(call, path ?? args[0]);
      return original(...args);
    };
  const rejecting =
    (wrapped) =>
    async (...args) =>
      wrapped(...args);

  for (const call of CHANGES) {
    replace(fs, call, (original) => stepping(call, original));
    replace(fs, `${call}Sync`, (original) => stepping(call, original));
    replace(fs.promises, call, (original) => rejecting(stepping(call, original)));
  }
  replace(fs.promises, 'open', (open) => async (path, ...rest) => {
    const handle = await open(path, ...rest);
    for (const call of ['write', 'sync']) handle[call] = rejecting(stepping(call, handle[call].bind(handle), path));
    return handle;
  });
  syncBuiltinESMExports();
  return () => {
    for (const [owner, name, original] of originals) owner[name] = original;
    syncBuiltinESMExports();
  };
}
