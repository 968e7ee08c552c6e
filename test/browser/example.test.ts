import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { hasChromium, useChromium } from '../support/chromium.js';
import { samePlaces, wktOf } from '../support/crs.js';
import { readWithGdal, translateWithGdal } from '../support/gdal.js';
import { scratchDirectory } from '../support/scratch.js';
import { sceneBytes, TRANSFORM } from '../support/tiles.js';
import { ROOT } from '../support/user-project.js';
import { buildWithVite, serveWithVite } from './vite.js';

const EXAMPLE = 'examples/browser';

const asUploads = (files) =>
  Object.entries(files).map(([name, content]) => ({ name, mimeType: '', buffer: Buffer.from(content) }));

/** Saves all that the page offers into one folder, and has GDAL read the first. */
async function download(page) {
  await page.waitForSelector('#downloads a');
  const folder = scratchDirectory();
  const names = [];
  for (const link of await page.locator('#downloads a').all()) {
    const [saved] = await Promise.all([page.waitForEvent('download'), link.click()]);
    names.push(saved.suggestedFilename());
    await saved.saveAs(join(folder, saved.suggestedFilename()));
  }
  return { names, ...readWithGdal(join(folder, names[0])) };
}

describe.skipIf(!hasChromium())('the browser example', () => {
  const newPage = useChromium();
  let server;
  beforeAll(async () => {
    server = await serveWithVite(ROOT, [EXAMPLE]);
    return server.stop;
  });

  async function openExample(files, url = server.url) {
    const page = await newPage();
    await page.goto(url);
    if (files) await page.setInputFiles('#files', asUploads(files));
    return page;
  }

  test('shows a GeoTIFF, and writes it in each format with its place', async () => {
    const name = '<img src=x onerror=alert(1)>.tif';
    const page = await openExample({ 'a.b.tif': sceneBytes() });
    const expected = { bands: readWithGdal(sceneBytes()).bands, transform: TRANSFORM, epsg: 32633 };
    expect(await download(page)).toMatchObject({ ...expected, names: ['a.b.tif'], compression: 'DEFLATE' });
    expect(await page.innerText('#facts')).toMatch(/24 × 16, 3 bands of uint8.*EPSG:32633.*500000 to 500240/s);
    expect(await page.innerText('#size')).toMatch(/^[\d.]+ k?B\s*\d+% of the original$/);
    expect(await page.$eval('#picture', (image) => image.decode().then(() => image.naturalWidth))).toBe(24);

    await page.selectOption('[name=driver]', 'COG');
    await page.selectOption('[name=compression]', 'ZSTD');
    const cog = await download(page);
    expect(cog).toMatchObject({ ...expected, compression: 'ZSTD' });
    expect(cog.json.metadata.IMAGE_STRUCTURE.LAYOUT).toBe('COG');

    await page.selectOption('[name=driver]', 'PNG');
    expect(await download(page)).toMatchObject({ ...expected, names: ['a.b.png', 'a.b.pgw', 'a.b.png.aux.xml'] });

    await page.selectOption('[name=driver]', 'AAIGrid');
    await page.selectOption('[name=band]', '2');
    const grid = await download(page);
    expect([grid.driver, grid.transform, [...grid.bands[0]]]).toEqual(['AAIGrid', TRANSFORM, [...expected.bands[1]]]);
    expect(samePlaces(grid.wkt, 'EPSG:32633')).toBe(true);

    await page.setInputFiles('#files', asUploads({ [name]: sceneBytes() }));
    await page.getByRole('heading', { name }).waitFor();
  });

  test('takes a dropped ArcGrid with its .prj', async () => {
    const page = await openExample();
    const files = {
      'dem.asc': 'ncols 2\nnrows 1\nxllcorner 500000\nyllcorner 4099990\ncellsize 10\nNODATA_value -1\n1.5 -1\n',
      'dem.prj': wktOf('EPSG:32633'),
    };
    const dataTransfer = await page.evaluateHandle((files) => {
      const transfer = new DataTransfer();
      for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
      return transfer;
    }, files);
    await page.dispatchEvent('#stage', 'drop', { dataTransfer });
    const { bands, ...found } = await download(page);
    expect(found).toMatchObject({ names: ['dem.tif'], transform: TRANSFORM, epsg: 32633, noData: -1 });
    expect([...bands[0]]).toEqual([1.5, -1]);
  });

  test('says what is wrong, offers no stale file, and goes on', async () => {
    const page = await openExample({ 'cut.tif': sceneBytes().subarray(0, 600) });
    expect(await page.locator('#open-error:visible').innerText()).toMatch(/^cut\.tif: /);
    await page.setInputFiles('#files', asUploads({ 'a.tif': sceneBytes(), 'other.tfw': '1\n0\n0\n-1\n0\n0\n' }));
    expect(await page.locator('#open-error:visible').innerText()).toMatch(/other\.tfw is not named after a\.tif/);

    await page.setInputFiles('#files', asUploads({ 'f.tif': translateWithGdal(sceneBytes(), ['-ot', 'Float32']) }));
    await page.selectOption('[name=compression]', 'JPEG');
    expect(await page.locator('#save-error:visible').innerText()).toMatch(/JPEG holds only uint8/);
    expect(await page.locator('#downloads a, #open-error:visible').count()).toBe(0);
    await page.selectOption('[name=compression]', 'LZW');
    expect(await download(page)).toMatchObject({ compression: 'LZW' });
  });

  test('builds, and makes its sample', async () => {
    const outDir = ['--outDir', scratchDirectory()];
    buildWithVite(ROOT, [EXAMPLE, ...outDir]);
    const built = await serveWithVite(ROOT, ['preview', EXAMPLE, ...outDir]);
    onTestFinished(built.stop);
    const page = await openExample(null, built.url);
    await page.click('#sample');
    const { names, width, epsg } = await download(page);
    expect([names, width, epsg]).toEqual([['island.tif'], 1536, 32633]);
  });
});
