import { createReadStream } from 'node:fs';
import { open, rm } from 'node:fs/promises';
import type { ByteSink, ByteSource } from '../../src/bytes.js';
import { throwIfAborted } from '../../src/errors.js';

/** What GDAL may leave beside a file: a COG's overviews if it is stopped, and metadata. */
const LEFTOVERS = ['ovr.tmp', 'ovr.tmp.aux.xml', 'msk.ovr.tmp', 'msk.ovr.tmp.aux.xml', 'aux.xml'];
const PIECE_BYTES = 4 * 1024 ** 2;

/** Copies a local file into a sink, piece by piece. */
export async function pourFile(path: string, sink: ByteSink, signal: AbortSignal | undefined): Promise<void> {
  let offset = 0;
  for await (const piece of createReadStream(path, { highWaterMark: PIECE_BYTES })) {
    throwIfAborted(signal);
    await sink.write(offset, new Uint8Array(piece.buffer, piece.byteOffset, piece.length));
    offset += piece.length;
  }
}

/** Lets `use` read a local file. */
export async function withLocalFile(path: string, use: (file: ByteSource) => Promise<void>): Promise<void> {
  const handle = await open(path);
  const read = async (offset: number, length: number): Promise<Uint8Array> => {
    const { buffer, bytesRead } = await handle.read(new Uint8Array(length), 0, length, offset);
    return buffer.subarray(0, bytesRead);
  };
  try {
    await use({ size: (await handle.stat()).size, read });
  } finally {
    await handle.close();
  }
}

/** Removes GDAL's own files from beside one that it wrote. */
export async function removeBeside(path: string): Promise<void> {
  for (const suffix of LEFTOVERS) await rm(`${path}.${suffix}`, { force: true });
}
