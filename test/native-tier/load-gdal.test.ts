import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { resolveGdal } from '../../native-tier/load-gdal.js';
import { gdal } from '../support/gdal.js';
import { scratchDirectory } from '../support/scratch.js';

const installed = dirname(dirname(resolveGdal()));
const env = { ...process.env, NODE_PATH: '' };

function linkGdal(directory) {
  mkdirSync(join(directory, 'node_modules'), { recursive: true });
  symlinkSync(installed, join(directory, 'node_modules/gdal-async'), 'junction');
}

test('a bundle of the tier loads without gdal-async, says how to get it, and finds it from the working directory', () => {
  const [home, cwd] = [scratchDirectory(), scratchDirectory()];
  const contents = `import { nativeTier } from './dist/native-tier/tier.js';
    nativeTier.sameCrs({ epsg: 4326 }, { epsg: 4326 }).then(console.log, (error) => console.log(error.code, error.message));`;
  const outfile = join(home, 'bundle.mjs');
  buildSync({ stdin: { contents, resolveDir: resolve() }, bundle: true, platform: 'node', format: 'esm', outfile });
  const run = () => execFileSync(process.execPath, [outfile], { cwd, env, encoding: 'utf8' });
  expect(run()).toMatch(/^TIER_UNAVAILABLE .*npm install gdal-async/);
  linkGdal(cwd);
  expect(run()).toBe('true\n');
});

test('the set-up script links a cached addon again after node_modules is gone, and is then silent', () => {
  const [project, cache] = [join(scratchDirectory(), 'a project'), scratchDirectory()];
  mkdirSync(join(project, 'scripts'), { recursive: true });
  copyFileSync('scripts/setup-gdal.js', join(project, 'scripts/setup-gdal.js'));
  writeFileSync(join(project, 'package.json'), '{ "type": "module", "peerDependencies": { "gdal-async": "^1.2.3" } }');
  linkGdal(join(cache, `gdal-async-1.2.3-abi${process.versions.modules}-${process.platform}-${process.arch}`));
  const run = () =>
    spawnSync(process.execPath, ['scripts/setup-gdal.js'], {
      cwd: project,
      env: { ...env, RASTERWRIGHT_CACHE: cache },
      encoding: 'utf8',
    });
  for (let round = 0; round < 2; round++) {
    rmSync(join(project, 'node_modules'), { recursive: true, force: true });
    expect(run()).toMatchObject({
      status: 0,
      stdout: '',
      stderr: expect.stringContaining(`GDAL ${gdal.version} is ready`),
    });
    expect(existsSync(join(project, 'node_modules/gdal-async/package.json'))).toBe(true);
  }
  expect(run()).toMatchObject({ status: 0, stdout: '', stderr: '' });
});
