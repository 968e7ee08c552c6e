import { basename, dirname, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, RasterwrightError } from '../../errors.js';

/** Whether a resolved location is on S3. */
export function isS3(location: string): boolean {
  return location.startsWith('s3://');
}

/** An absolute local path or `s3://bucket/key`, with no separator at its end, from a path or URL. */
export function resolveLocation(text: string): string {
  const invalid = (cause: string) =>
    new RasterwrightError('INVALID_ARGUMENT', `${JSON.stringify(text)} is not a usable path: ${cause}.`);
  if (typeof text !== 'string' || text.trim() === '') throw invalid('give a path, or "." for the working directory');
  if (text.includes('\0')) throw invalid('it holds a NUL character');
  if (/^file:\//i.test(text)) {
    try {
      // In a path, these two are a wildcard and an ordinary character.
      return resolve(fileURLToPath(text.replace(/[?#]/g, encodeURIComponent)));
    } catch (error) {
      throw invalid(messageOf(error));
    }
  }
  const [, scheme, rest] = /^([a-z][a-z0-9+]+):\/\/(.*)$/is.exec(text) ?? [];
  if (!scheme) return resolve(text);
  if (!/^s3[an]?$/i.test(scheme)) {
    throw new RasterwrightError(
      'UNSUPPORTED',
      `${text}: ${scheme}:// is not supported. Use a local path, file:// or s3://.`,
    );
  }
  if (!/^[^/]/.test(rest)) throw invalid('it names no bucket');
  const segments = rest.split('/').filter((segment) => segment !== '');
  if (segments.includes('..') || segments.includes('.')) throw invalid('S3 has no "." or ".."');
  return `s3://${segments.join('/')}`;
}

/** The location of a name in a directory. */
export function child(directory: string, ...names: string[]): string {
  const separator = isS3(directory) ? '/' : sep;
  return (directory.endsWith(separator) ? directory : directory + separator) + names.join(separator);
}

/** The reverse of `child`. The name of a root or a bucket is empty. */
export function splitLocation(location: string): { directory: string; name: string } {
  if (!isS3(location)) return { directory: dirname(location), name: basename(location) };
  const slash = location.lastIndexOf('/');
  if (slash < 's3://'.length) return { directory: location, name: '' };
  return { directory: location.slice(0, slash), name: location.slice(slash + 1) };
}
