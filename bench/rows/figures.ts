import type { Figure, Outcome } from '../row.js';

type Measured = Required<Outcome>;

/** How many times faster the first is than the second. */
export function speed(ours: Measured, peer: Measured, atLeast?: number): Figure {
  return { label: `speed of ${ours.name} against ${peer.name}`, value: peer.ms / ours.ms, unit: '×', atLeast };
}

/** How many times longer the first takes than the second. */
export function time(ours: Measured, peer: Measured, atMost?: number): Figure {
  return { label: `time of ${ours.name} against ${peer.name}`, value: ours.ms / peer.ms, unit: '×', atMost };
}

/** How many times larger the first's output is than the second's. */
export function size(ours: Measured, peer: Measured, atMost?: number): Figure {
  return { label: `size of ${ours.name} against ${peer.name}`, value: ours.bytes / peer.bytes, unit: '×', atMost };
}

/** Peak memory in MB. */
export function memory({ name, peakBytes }: Measured, atMost?: number): Figure {
  return { label: `memory of ${name}`, value: peakBytes / 1e6, unit: 'MB', atMost };
}
