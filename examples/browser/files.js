/** @import { Tier } from 'rasterwright/light' */
/** @typedef {keyof typeof ROLES} Role */

// The library knows sidecars by role. Their names are the business of whoever stores them.
const ROLES = {
  aux: /\.aux\.xml$/i,
  mask: /\.msk$/i,
  prj: /\.prj$/i,
  world: /\.(wld|tfw|tiff?w|pgw|pngw)$/i,
};
const ROLE_NAMES = /** @type {Role[]} */ (Object.keys(ROLES));

/** @param {string} name */
const roleOf = (name) => ROLE_NAMES.find((role) => ROLES[role].test(name));
/** @param {string} name */
const stemOf = (name) => name.replace(/(?<=.)\.[^.]*$/, '');
/** @param {File} file */
const bytesOf = async (file) => new Uint8Array(await file.arrayBuffer());

/**
 * The one raster among the chosen files, with the sidecars that bear its name.
 * @param {File[]} files
 */
export async function readChosen(files) {
  const rasters = files.filter(({ name }) => !roleOf(name) && !/\.ovr$/i.test(name));
  if (rasters.length !== 1) {
    throw new Error(`Choose one raster, with its sidecars if it has any. These files hold ${rasters.length} rasters.`);
  }
  const [raster] = rasters;
  const owners = [raster.name, stemOf(raster.name)].map((name) => name.toLowerCase());
  /** @type {Partial<Record<Role, Uint8Array>>} */
  const sidecars = {};
  for (const file of files) {
    const role = roleOf(file.name);
    if (!role) continue;
    if (!owners.includes(file.name.replace(ROLES[role], '').toLowerCase())) {
      throw new Error(`${file.name} is not named after ${raster.name}. Rename it, or leave it out.`);
    }
    sidecars[role] = await bytesOf(file);
  }
  return { name: raster.name, content: await bytesOf(raster), sidecars };
}

/**
 * A written raster and then its sidecars, named after the source as GDAL expects.
 * @param {string} source
 * @param {Awaited<ReturnType<Tier['encode']>>} written
 */
export function nameWritten(source, { bytes, sidecars, extension }) {
  const stem = stemOf(source);
  const name = `${stem}.${extension}`;
  /** @type {[name: string, content?: Uint8Array][]} */
  const contents = [
    [name, bytes],
    [`${stem}.pgw`, sidecars.world],
    [`${stem}.prj`, sidecars.prj],
    [`${name}.aux.xml`, sidecars.aux],
    [`${name}.msk`, sidecars.mask],
  ];
  // With a type that it knows, a browser may change the extension.
  const type = 'application/octet-stream';
  return contents
    .filter(([, content]) => content)
    .map(([named, content]) => new File([/** @type {BlobPart} */ (content)], named, { type }));
}
