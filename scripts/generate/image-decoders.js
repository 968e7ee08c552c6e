// Inlines libjpeg-turbo and libwebp, the decoders that GDAL uses, so that pixels come out the same.
// The packages' own loaders read their binaries by path, which neither a browser nor a bundle can do.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const require = createRequire(import.meta.url);

const LIBRARIES = {
  'jpeg-turbo': 'libjpeg-turbo: based in part on the work of the Independent JPEG Group. IJG and BSD-3-Clause.',
  webp: 'libwebp: Copyright (c) 2010, Google Inc. BSD-3-Clause.',
};

export async function generate({ dist }) {
  const output = join(dist, 'light-tier/codecs/binaries');
  mkdirSync(output, { recursive: true });
  for (const [name, notice] of Object.entries(LIBRARIES)) {
    const base64 = readFileSync(require.resolve(`@cwasm/${name}/${name}.wasm`), 'base64');
    const text = `/*! ${notice} Built by @cwasm/${name}, MIT. */\nexport const wasm = '${base64}';\n`;
    writeFileSync(join(output, `${name}.js`), text);
  }
}
