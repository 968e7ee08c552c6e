// Turns WebAssembly into plain modules that export it as base64, so that no bundler needs setting up
// and nothing is read by path at run time. light-tier/kernels/*.d.ts describe the results.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);
const FLAGS = [
  '-O3',
  '--runtime',
  'stub',
  '--noAssert',
  '--enable',
  'simd',
  '--use',
  'abort=',
  '--disableWarning',
  '201',
];

/** The entry files of the kernels, in light-tier/kernels/assembly. */
const KERNELS = ['samples', 'lzw', 'packbits', 'deflate', 'inflate'];

function hashOfSources(folder) {
  const hash = createHash('sha256').update(FLAGS.join()).update(require('assemblyscript/package.json').version);
  for (const name of readdirSync(folder).sort()) hash.update(name).update(readFileSync(join(folder, name)));
  return hash.digest('hex').slice(0, 24);
}

async function compile(folder, name, target) {
  const { main } = await import('assemblyscript/asc');
  const unfinished = `${target}.${randomUUID()}.wasm`;
  const { error, stderr } = await main([`${name}.ts`, '--baseDir', folder, '--outFile', unfinished, ...FLAGS]);
  if (error) throw new Error(`The ${name} kernel does not compile:\n${stderr}`);
  renameSync(unfinished, target);
}

const moduleText = (path) => `export const wasm = '${readFileSync(path, 'base64')}';\n`;

// The package's loader fetches its binary by path and keeps one heap for ever, so only the binary is
// taken, with the minified names that the loader gives its imports and exports.
function zstdModuleText() {
  const folder = dirname(require.resolve('@bokuweb/zstd-wasm'));
  const loader = readFileSync(join(folder, 'zstd.js'), 'utf8');
  const exported = loader.matchAll(/\(_(\w+) = (?:Module\['\w+'\] = )?wasmExports\['(\w+)'\]\)/g);
  const names = {
    ...Object.fromEntries([...exported].map(([, name, minified]) => [name, minified])),
    memory: loader.match(/wasmMemory = wasmExports\['(\w+)'\]/)[1],
    resizeHeap: loader.match(/(\w+): _emscripten_resize_heap/)[1],
  };
  const notice = [
    '/*! Zstandard: Copyright (c) Meta Platforms, Inc. and affiliates, BSD-3-Clause.',
    'Built by @bokuweb/zstd-wasm, MIT. */',
  ].join(' ');
  return `${notice}\nexport const names = ${JSON.stringify(names)};\n${moduleText(join(folder, 'zstd.wasm'))}`;
}

export async function generate({ root, dist }) {
  const sources = join(root, 'light-tier/kernels/assembly');
  const cache = join(root, 'node_modules/.cache/rasterwright', hashOfSources(sources));
  const output = join(dist, 'light-tier/kernels');
  mkdirSync(cache, { recursive: true });
  for (const name of KERNELS) {
    const binary = join(cache, `${name}.wasm`);
    if (!existsSync(binary)) await compile(sources, name, binary);
    writeFileSync(join(output, `${name}.js`), moduleText(binary));
  }
  writeFileSync(join(output, 'zstd.js'), zstdModuleText());
}
