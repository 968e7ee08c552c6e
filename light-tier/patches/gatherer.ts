import type { Window } from '../../src/raster/transform.js';
import { areaOf, type Grid, overlapOf, type Span, windowOf } from './grid.js';
import type { Patch } from './patch.js';
import type { Unfinished, WaitingRoom } from './waiting-room.js';

/** One rectangle of a grid, complete. */
export interface Cell {
  /** Its number, counting row after row. */
  index: number;
  window: Window;
  /** Covers at least the window. */
  patch: Patch;
}

/** Takes an image's pixels, each once, in patches of any shape. */
export type PatchConsumer = (patch: Patch) => Promise<void>;

function indicesTouching(spans: readonly Span[], start: number, length: number): number[] {
  const indices = [];
  for (let index = 0; index < spans.length && spans[index].start < start + length; index++) {
    if (spans[index].end > start) indices.push(index);
  }
  return indices;
}

/** Recuts patches into a grid's cells, and hands each on when it is complete. One inside a patch is not copied. */
export function gatherCells(grid: Grid, room: WaitingRoom, take: (cell: Cell) => Promise<void>): PatchConsumer {
  const waiting = new Map<number, { unfinished: Unfinished; missing: number }>();
  return async (patch) => {
    const columns = indicesTouching(grid.columns, patch.window.x, patch.window.width);
    for (const row of indicesTouching(grid.rows, patch.window.y, patch.window.height)) {
      for (const column of columns) {
        const index = row * grid.columns.length + column;
        const window = windowOf(grid.columns[column], grid.rows[row]);
        const part = overlapOf(window, patch.window);
        if (areaOf(part) === areaOf(window)) {
          await take({ index, window, patch: { window: patch.window, pixels: patch.pixels } });
          continue;
        }
        const entry = waiting.get(index) ?? { unfinished: room.open(window), missing: areaOf(window) };
        waiting.set(index, entry);
        await entry.unfinished.add(patch, part);
        entry.missing -= areaOf(part);
        if (entry.missing > 0) continue;
        waiting.delete(index);
        await take({ index, window, patch: await entry.unfinished.finish() });
      }
    }
  };
}
