import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCommand } from '../support/command.js';
import { readWithGdal } from '../support/gdal.js';
import { scratchDirectory } from '../support/scratch.js';
import { describeEachTier } from '../support/tiers.js';
import { filesIn, putFiles, sceneBytes, TRANSFORM } from '../support/tiles.js';

describeEachTier('commands', ({ name }) => {
  const source = readWithGdal(sceneBytes());

  function workspace(files = {}) {
    const folder = putFiles(scratchDirectory(), {
      'in/a.tif': sceneBytes(),
      'in/b.tiff': sceneBytes({ seed: 2 }),
      ...files,
    });
    return {
      folder,
      run: (words) => runCommand(folder, `${words} --tier ${name}`),
      read: (path) => readWithGdal(join(folder, path)),
    };
  }

  test('write keeps names and content, and compare agrees', () => {
    const { folder, run, read } = workspace();
    const result = run('write in out --option compression=deflate --json');
    expect([result.status, result.stderr, JSON.parse(result.stdout).files]).toEqual([0, '', 2]);
    expect(filesIn(join(folder, 'out'))).toEqual(['a.tif', 'b.tif']);
    expect(read('out/a.tif')).toMatchObject({
      bands: source.bands,
      transform: TRANSFORM,
      epsg: 32633,
      compression: 'DEFLATE',
    });
    expect(run('compare in out')).toMatchObject({ status: 0, stdout: 'Equal: 2 rasters\n' });
    expect(run('write in out')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('PATH_EXISTS'),
    });
    expect(run('write in/a.tif out --mode append')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^warning: /),
    });
  });

  test('compare says what differs', () => {
    const moved = sceneBytes({
      seed: 1,
      args: ['-a_ullr', '0', '1', '1', '0', '-a_srs', 'EPSG:4326', '-a_nodata', '0'],
    });
    const result = workspace({ 'other/a.tif': moved }).run('compare in other --json');
    const { equal, files } = JSON.parse(result.stdout);
    expect([result.status, equal, files[1].differences]).toEqual([1, false, ['only in in']]);
    expect(files[0].differences.slice(0, 4)).toEqual([
      expect.stringMatching(/^transform: /),
      'CRS: EPSG:32633 and EPSG:4326',
      'nodata: none and 0',
      'band 1: 384 of 384 pixels differ, by up to 255',
    ]);
  });

  test('info describes a file, and names one that is broken', () => {
    const { run } = workspace({ 'bad.tif': '<html>' });
    expect(run('info in/a.tif').stdout).toMatch(/24×16, 3 bands of uint8\n.*EPSG:32633/);
    expect(JSON.parse(run('info in --json').stdout)[1]).toMatchObject({
      width: 24,
      bandCount: 3,
      transform: TRANSFORM,
      noData: null,
    });
    expect(run('info bad.tif')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/INVALID_RASTER: .*bad.tif: .*HTML/),
    });
  });

  test('convert takes the format from the extension, and replaces only when told', () => {
    const { run, read } = workspace();
    expect(run('convert in/a.tif c.tif --cog --compression zstd --level 3 --tile-size 16 --bands 3,1').status).toBe(0);
    expect(read('c.tif')).toMatchObject({
      bands: [source.bands[2], source.bands[0]],
      json: { metadata: { IMAGE_STRUCTURE: { LAYOUT: 'COG', COMPRESSION: 'ZSTD' } } },
    });
    expect(run('convert c.tif c.tif')).toMatchObject({ status: 1, stderr: expect.stringContaining('PATH_EXISTS') });
    expect(run('convert c.tif c.tif --overwrite').status).toBe(0);
    expect(read('c.tif')).toMatchObject({ compression: 'NONE', bands: [source.bands[2], source.bands[0]] });
    expect(run('convert in/a.tif grid.asc --bands 2').status).toBe(0);
    expect(read('grid.asc')).toMatchObject({ transform: TRANSFORM, bands: [Int32Array.from(source.bands[1])] });
    expect(run('convert grid.asc small.png --max-width 12 --stretch').status).toBe(0);
    expect(read('small.png')).toMatchObject({
      driver: 'PNG',
      width: 12,
      height: 8,
      transform: [500_000, 20, 0, 4_100_000, 0, -20],
    });
  });

  test('rasterize burns a geometry file onto a grid', () => {
    const wkt = '\ufeffPOLYGON((500010 4099990, 500030 4099990, 500030 4099980, 500010 4099980, 500010 4099990))\r\n';
    const { run, read } = workspace({ 'shape.wkt': Buffer.from(wkt, 'utf16le') });
    expect(run('rasterize shape.wkt box.tif --like in/a.tif').status).toBe(0);
    expect(read('box.tif')).toMatchObject({ bands: [Uint8Array.of(1, 1)], epsg: 32633, noData: null });
    expect(run('rasterize shape.wkt all.tif --like in/a.tif --full-extent --type S --value 7 --nodata -1').status).toBe(
      0,
    );
    const expected = new Int16Array(24 * 16).fill(-1).fill(7, 25, 27);
    expect(read('all.tif')).toMatchObject({ bands: [expected], transform: TRANSFORM, noData: -1 });
  });
});
