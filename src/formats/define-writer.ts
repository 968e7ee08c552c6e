import { RasterwrightError } from '../errors.js';
import { summarize } from '../frame/display.js';
import { checkExtension } from '../output/naming.js';
import type { DataSource } from './data-source.js';
import { option, parseOptions } from './options.js';
import { checkTileSchema, type TileRow } from './tile/schema.js';
import { NAMING_OPTIONS, tileFileWriter } from './tile/tile-files.js';

/** What `defineWriter` takes. */
export interface WriterDefinition {
  /** The name for `format(…)`. */
  name: string;
  /** The files' suffix, unless the `ext` option is set. */
  extension: string;
  /** The writer's own options. With this list, they match in any case and others are errors; without, all pass as given. */
  options?: readonly string[];
  /** Makes one row's file. Several calls may be under way at once. */
  encode(row: TileRow, options: Readonly<Record<string, unknown>>): Uint8Array | Promise<Uint8Array>;
}

/** Makes a format that writes tile rows, with the built-in writers' schema check, naming, modes and safe commit. */
export function defineWriter(definition: WriterDefinition): DataSource {
  const { name, extension, encode } = definition ?? {};
  if (typeof name !== 'string' || name === '' || typeof extension !== 'string' || typeof encode !== 'function') {
    throw new RasterwrightError('INVALID_ARGUMENT', 'defineWriter needs { name, extension, encode(row, options) }.');
  }
  const usualExtension = checkExtension(extension);
  return {
    name,
    reader() {
      throw new RasterwrightError('UNSUPPORTED', `${name} only writes. Read its files with binaryFile.`);
    },
    writer(raw, schema) {
      const own = (definition.options ?? Object.keys(raw)).map((key) => [key, option.unchecked] as const);
      const shared = Object.keys(NAMING_OPTIONS).map((key) => key.toLowerCase());
      const shape = Object.fromEntries(own.filter(([key]) => !shared.includes(key.toLowerCase())));
      const options = Object.freeze(parseOptions(name, { ...shape, ...NAMING_OPTIONS }, raw));
      checkTileSchema(name, schema);
      return tileFileWriter(options, usualExtension, async (row) => {
        const bytes = await definition.encode(row, options);
        if (bytes instanceof Uint8Array) return { bytes, extension: usualExtension };
        throw new RasterwrightError(
          'INVALID_ARGUMENT',
          `encode of ${name} must give a Uint8Array, not ${summarize(bytes)}.`,
        );
      });
    },
  };
}
