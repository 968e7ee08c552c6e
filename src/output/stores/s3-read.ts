import type { GetObjectCommandInput, ListObjectsV2CommandOutput } from '@aws-sdk/client-s3';
import { isSingleSegment } from '../file-names.js';
import { allocate } from './local-read.js';
import { addressOf, nullIfMissing, prefixOf, request, statusOf } from './s3-client.js';
import type { Entry, FileVersion, StoreReader } from './store.js';

const BODY_TRIES = 4;

async function* pages(
  directory: string,
  startsWith: string,
  Delimiter?: string,
): AsyncGenerator<ListObjectsV2CommandOutput> {
  const query = { Bucket: addressOf(directory).Bucket, Prefix: prefixOf(directory) + startsWith, Delimiter };
  let ContinuationToken: string | undefined;
  do {
    const page = await request((s3) => s3.listObjectsV2({ ...query, ContinuationToken })).catch(nullIfMissing);
    if (page) yield page;
    ContinuationToken = page?.NextContinuationToken;
  } while (ContinuationToken);
}

/** The keys of all objects under a directory, at any depth, relative to it. */
export async function keysUnder(directory: string): Promise<string[]> {
  const keys: string[] = [];
  for await (const { Contents = [] } of pages(directory, '')) {
    for (const { Key = '' } of Contents) keys.push(Key.slice(prefixOf(directory).length));
  }
  return keys;
}

/** An object's headers, or null where there is none. */
export async function head(path: string): Promise<(FileVersion & { etag?: string; tag?: string }) | null> {
  const reply = await request((s3) => s3.headObject(addressOf(path))).catch(nullIfMissing);
  if (!reply) return null;
  const { ContentLength = 0, LastModified, ETag, Metadata } = reply;
  return { size: ContentLength, modifiedMs: Number(LastModified), etag: ETag, tag: Metadata?.rasterwright };
}

async function download(input: GetObjectCommandInput): Promise<FileVersion & { bytes: Uint8Array }> {
  for (let tries = 1; ; tries++) {
    let answered = false;
    try {
      return await request(async (s3) => {
        const { Body, ContentLength = 0, LastModified } = await s3.getObject(input);
        const bytes = allocate(ContentLength);
        answered = true;
        let size = 0;
        for await (const chunk of Body as AsyncIterable<Uint8Array>) {
          bytes.set(chunk, size);
          size += chunk.length;
        }
        if (size < bytes.length) throw new Error('the connection closed before the end of the object.');
        return { bytes, size, modifiedMs: Number(LastModified) };
      });
    } catch (error) {
      // The SDK retries a request, but not a body that breaks off.
      if (!answered || tries === BODY_TRIES) throw error;
    }
  }
}

/** Reads S3, where a directory is a prefix that some key has. */
export const s3Reader: StoreReader = {
  async list(directory, startsWith = '') {
    const start = prefixOf(directory).length;
    const entries: Entry[] = [];
    let exists = false;
    for await (const { Contents = [], CommonPrefixes = [] } of pages(directory, startsWith, '/')) {
      exists ||= start === 0 || Contents.length + CommonPrefixes.length > 0;
      for (const { Key = '', Size = 0, LastModified } of Contents) {
        const status = { kind: 'file', size: Size, modifiedMs: Number(LastModified) } as const;
        entries.push({ name: Key.slice(start), kind: 'file', status });
      }
      // Last, so that a name which is both an object and a prefix counts as a directory, which tile writes never remove.
      for (const { Prefix = '' } of CommonPrefixes) entries.push({ name: Prefix.slice(start, -1), kind: 'directory' });
    }
    // The empty object that a console makes for a folder is no entry.
    return exists ? entries.filter(({ name }) => isSingleSegment(name)) : null;
  },

  async stat(path) {
    const { Bucket, Key } = addressOf(path);
    const object = Key === '' ? null : await head(path);
    if (object) return { kind: 'file', size: object.size, modifiedMs: object.modifiedMs };
    const page = await request((s3) => s3.listObjectsV2({ Bucket, Prefix: prefixOf(path), MaxKeys: 1 })).catch(
      nullIfMissing,
    );
    return page && (Key === '' || page.Contents?.length) ? { kind: 'directory', size: 0, modifiedMs: 0 } : null;
  },

  read: (path) => download(addressOf(path)).catch(nullIfMissing),

  async open(path) {
    const object = await head(path);
    if (!object) return null;
    const read = async (offset: number, length: number) => {
      const end = Math.min(offset + length, object.size);
      if (end <= offset) return new Uint8Array();
      try {
        return (await download({ ...addressOf(path), Range: `bytes=${offset}-${end - 1}`, IfMatch: object.etag }))
          .bytes;
      } catch (error) {
        throw statusOf(error) === 412
          ? new Error('the object changed while it was being read. Run the job again.')
          : error;
      }
    };
    return { size: object.size, modifiedMs: object.modifiedMs, read, close: async () => {} };
  },
};
