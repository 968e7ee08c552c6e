import { TAGS, type TagName, type TagValues } from '../../src/raster/tiff/tags.js';

/** The items of GDAL's default metadata domain that a TIFF keeps in tags of their own. */
const TAG_OF_ITEM = new Map<string, TagName>([
  ['TIFFTAG_DOCUMENTNAME', 'DocumentName'],
  ['TIFFTAG_IMAGEDESCRIPTION', 'ImageDescription'],
  ['TIFFTAG_SOFTWARE', 'Software'],
  ['TIFFTAG_DATETIME', 'DateTime'],
  ['TIFFTAG_ARTIST', 'Artist'],
  ['TIFFTAG_HOSTCOMPUTER', 'HostComputer'],
  ['TIFFTAG_COPYRIGHT', 'Copyright'],
  ['TIFFTAG_XRESOLUTION', 'XResolution'],
  ['TIFFTAG_YRESOLUTION', 'YResolution'],
  ['TIFFTAG_RESOLUTIONUNIT', 'ResolutionUnit'],
  ['TIFFTAG_MINSAMPLEVALUE', 'MinSampleValue'],
  ['TIFFTAG_MAXSAMPLEVALUE', 'MaxSampleValue'],
]);

const UNIT_NAMES: Record<number, string> = { 1: 'unitless', 2: 'pixels/inch', 3: 'pixels/cm' };

function itemText(tag: TagName, value: string | ArrayLike<number>): string {
  if (typeof value === 'string') return value;
  if (tag === 'ResolutionUnit' && UNIT_NAMES[value[0]]) return `${value[0]} (${UNIT_NAMES[value[0]]})`;
  // GDAL holds a resolution as a float32 and shows eight digits.
  return String(Number(Math.fround(value[0]).toPrecision(8)));
}

/** The `TIFFTAG_*` metadata items of a directory, spelled as GDAL does. */
export function itemsFromTags(tags: TagValues): Record<string, string> {
  const items: Record<string, string> = {};
  for (const [item, tag] of TAG_OF_ITEM) {
    const value = tags[tag];
    if (value !== undefined) items[item] = itemText(tag, value);
  }
  return items;
}

function tagValue(tag: TagName, text: string, samples: number): string | number[] | undefined {
  if (TAGS[tag].type === 'Ascii') return text;
  const value = Number.parseFloat(text);
  if (tag === 'ResolutionUnit') return UNIT_NAMES[value] ? [value] : undefined;
  if (TAGS[tag].type === 'Rational') return value >= 0 && value < 2 ** 32 ? [value] : undefined;
  return Number.isInteger(value) && value >= 0 && value < 2 ** 16 ? new Array(samples).fill(value) : undefined;
}

/** Moves the items that have a tag of their own into tags. The `rest` belongs in the GdalMetadata tag. */
export function tagsFromItems(
  items: Readonly<Record<string, string>>,
  samples: number,
): { tags: TagValues; rest: Record<string, string> } {
  const tags: [TagName, string | number[]][] = [];
  const rest: [string, string][] = [];
  for (const [item, text] of Object.entries(items)) {
    const tag = TAG_OF_ITEM.get(item);
    const value = tag && tagValue(tag, text, samples);
    if (tag && value !== undefined) tags.push([tag, value]);
    else rest.push([item, text]);
  }
  return { tags: Object.fromEntries(tags), rest: Object.fromEntries(rest) };
}
