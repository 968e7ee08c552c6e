import { FULL } from './long-form.js';

/** How many mutations a fuzz test tries. */
export const MUTATIONS = FULL ? 100_000 : 4000;

/** One of `seeds` with a few pieces cut, repeated, or replaced by pieces of the others or by `extras`. */
export function mutateText(random, seeds, extras) {
  const below = (limit) => Math.floor(random() * limit);
  const pick = (list) => list[below(list.length)];
  let text = pick(seeds);
  for (let left = 1 + below(3); left > 0; left--) {
    const [start, length, other] = [below(text.length + 1), below(6), pick(seeds)];
    const from = below(other.length);
    const repeated = text.slice(start, start + length).repeat(pick([2, 3, 300]));
    const piece = pick(['', pick(extras), pick(extras), other.slice(from, from + below(20)), repeated]);
    text = text.slice(0, start) + piece + text.slice(start + length);
  }
  return text;
}
