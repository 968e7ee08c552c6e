import { linkSync, lstatSync, mkdirSync, readdirSync, renameSync } from 'node:fs';
import { throwIfAborted } from '../../errors.js';
import { foldName } from '../file-names.js';
import { type Journal, SUCCESS, stagingPath } from '../journal.js';
import { breathe } from '../pacing.js';
import { unlessAbsent } from './faults.js';
import { flushPath } from './local-flush.js';
import { child } from './location.js';

// Every step is one rename, and what has been done shows in where things are: a staged file is in its staging folder
// or in the target, and an old one in the target or in the folder `old`. So either direction can resume at any point.

const OLD = 'old';

function isThere(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

/** Keeps a second link to a file that is about to be replaced, so that its name is never absent. */
function keepLink(path: string, kept: string): boolean {
  try {
    if (!lstatSync(path).isFile()) return false;
    linkSync(path, kept);
    return true;
  } catch {
    return false;
  }
}

/** Moves the new files in, and then the remaining old ones aside. */
export async function publishLocally(target: string, journal: Journal, signal?: AbortSignal): Promise<void> {
  const staging = stagingPath(target, journal.write);
  const old = child(staging, OLD);
  if (journal.removals.length > 0) mkdirSync(old, { recursive: true });
  const setAside = (name: string, replacedInPlace: boolean) => {
    const [path, kept] = [child(target, name), child(old, name)];
    if (isThere(kept) || (replacedInPlace && keepLink(path, kept))) return;
    unlessAbsent(() => renameSync(path, kept));
  };
  const leaving = new Map<string, string[]>();
  for (const name of journal.removals) leaving.set(foldName(name), [...(leaving.get(foldName(name)) ?? []), name]);

  const move = async ([from, to]: Journal['moves'][number]) => {
    await breathe();
    throwIfAborted(signal);
    const [staged, final] = [child(staging, from), child(target, to)];
    const displaced = leaving.get(foldName(to)) ?? [];
    leaving.delete(foldName(to));
    if (displaced.length > 0 && isThere(staged)) for (const name of displaced) setAside(name, name === to);
    try {
      renameSync(staged, final);
    } catch (error) {
      const movedBefore = !isThere(staged) && isThere(final) && displaced.every((name) => isThere(child(old, name)));
      if (!movedBefore) throw error;
    }
  };

  const marker = journal.moves.find(([, to]) => to === SUCCESS);
  if (marker && journal.removals.includes(SUCCESS) && isThere(child(staging, marker[0]))) setAside(SUCCESS, false);
  for (const step of journal.moves) if (step !== marker) await move(step);
  for (const name of [...leaving.values()].flat()) {
    await breathe();
    if (!marker || name !== SUCCESS) setAside(name, false);
  }
  if (marker) await move(marker);
  if (journal.removals.length > 0) await flushPath(target, 'directory');
}

/** Moves the new files back out, and the old ones back in. */
export async function retractLocally(target: string, journal: Journal): Promise<boolean> {
  const staging = stagingPath(target, journal.write);
  const old = child(staging, OLD);
  const kept = new Set(unlessAbsent(() => readdirSync(old)));
  const removals = new Set(journal.removals);
  for (const [from, to] of journal.moves.toReversed()) {
    await breathe();
    // Where somebody removed a staged file, the name may still hold the old one.
    const stillOld = removals.has(to) && !kept.has(to);
    if (!stillOld && !isThere(child(staging, from)))
      unlessAbsent(() => renameSync(child(target, to), child(staging, from)));
  }
  for (const name of kept) {
    await breathe();
    renameSync(child(old, name), child(target, name));
  }
  if (kept.size > 0) await flushPath(target, 'directory');
  return true;
}
