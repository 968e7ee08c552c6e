import { randomUUID } from 'node:crypto';
import { readSync } from 'node:fs';
import { open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Row } from '../data-type.js';
import { pack, unpack, weigh } from '../workers/message.js';

/** One pass over a view's rows, for a caller that cannot await. */
export interface Feed {
  /** The next row; `wait` where it is still on its way; `end` after the last. It throws what the frame threw. */
  take(): Row | 'wait' | 'end';
}

/** A view's rows, which can be passed over many times until it is closed. */
export interface FeedSource {
  open(): Feed;
  close(): Promise<void>;
}

const AHEAD_ROWS = 4096;
const AHEAD_BYTES = 16 * 1024 ** 2;

/** Runs a frame a little ahead of DuckDB. */
class LiveFeed implements Feed {
  private readonly ready: { row: Row; bytes: number }[] = [];
  private bytes = 0;
  private state: 'running' | 'closed' | 'end' | { error: unknown } = 'running';
  private wake = (): void => {};

  constructor(rows: AsyncIterable<Row>) {
    this.pump(rows).then(
      () => {
        this.state = 'end';
      },
      (error) => {
        this.state = { error };
      },
    );
  }

  private async pump(rows: AsyncIterable<Row>): Promise<void> {
    for await (const row of rows) {
      const bytes = weigh(row);
      this.bytes += bytes;
      this.ready.push({ row, bytes });
      while (this.state === 'running' && (this.ready.length >= AHEAD_ROWS || this.bytes >= AHEAD_BYTES)) {
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
      if (this.state === 'closed') return;
    }
  }

  take(): ReturnType<Feed['take']> {
    const next = this.ready.shift();
    if (!next && typeof this.state === 'object') throw this.state.error;
    if (!next) return this.state === 'end' ? 'end' : 'wait';
    this.bytes -= next.bytes;
    this.wake();
    return next.row;
  }

  close(): void {
    this.state = 'closed';
    this.ready.length = 0;
    this.wake();
  }
}

/** Runs the frame anew for each pass. */
export function liveSource(run: () => AsyncIterable<Row>): FeedSource {
  const feeds: LiveFeed[] = [];
  return {
    open: () => feeds[feeds.push(new LiveFeed(run())) - 1],
    async close() {
      for (const feed of feeds) feed.close();
    },
  };
}

/** Runs the frame to its end, into a temporary file, so that no pass ever waits. */
export async function spooledSource(rows: AsyncIterable<Row>): Promise<FeedSource> {
  const path = join(tmpdir(), `rasterwright-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  const lengths: number[] = [];
  try {
    await unlink(path);
    for await (const row of rows) {
      const bytes = serialize(pack(row, false).value);
      await file.writeFile(bytes);
      lengths.push(bytes.length);
    }
  } catch (error) {
    await file.close();
    throw error;
  }
  return {
    open() {
      let [index, position] = [0, 0];
      return {
        take() {
          if (index === lengths.length) return 'end';
          const bytes = new Uint8Array(lengths[index++]);
          position += readSync(file.fd, bytes, 0, bytes.length, position);
          return unpack(deserialize(bytes)) as Row;
        },
      };
    },
    close: () => file.close(),
  };
}
