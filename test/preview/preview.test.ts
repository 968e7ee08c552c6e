import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { hasChromium, useChromium } from '../support/chromium.js';
import { runCommand } from '../support/command.js';
import { readWithGdal } from '../support/gdal.js';
import { fillWithNoise } from '../support/geotiff.js';
import { scratchDirectory } from '../support/scratch.js';
import { describeEachTier } from '../support/tiers.js';
import { contentsOf, putFiles, sceneBytes } from '../support/tiles.js';

const HOSTILE = `"><img src=x onerror=alert(1)>&amp;'`;

function preview(files, words) {
  const folder = putFiles(scratchDirectory(), files);
  const result = runCommand(folder, `preview ${words}`);
  const path = join(folder, 'page.html');
  return { ...result, folder, url: pathToFileURL(path).href, read: () => readFileSync(path, 'utf8') };
}

const thumbnailsIn = (page) =>
  Array.from(page.matchAll(/data:image\/png;base64,([^"]+)/g), ([, text]) => readWithGdal(Buffer.from(text, 'base64')));

/** A sound header over ruined pixels. */
function ruined() {
  const bytes = sceneBytes({ args: ['-co', 'COMPRESS=DEFLATE'] });
  return bytes.fill(255, bytes.length - 60);
}

const MIXED = {
  'in/a.tif': sceneBytes({ args: ['-co', 'COMPRESS=LZW'] }),
  'in/b.tif': sceneBytes({ transform: [500_240, 20, 0, 4_100_000, 0, -20], args: ['-ot', 'Float32'] }),
  'in/cut.tif': sceneBytes().subarray(0, 100),
  'in/deep/plain.tif': sceneBytes({ transform: null }),
  'in/ruined.tif': ruined(),
  'in/turned.tif': sceneBytes({ transform: [10, 0.03, 0.04, 50, 0.04, -0.03], args: ['-a_srs', 'EPSG:4326'] }),
};

describeEachTier('preview', ({ name, api }) => {
  test('shows each raster, and the fault of each broken file', () => {
    const { status, stdout, stderr, read } = preview(MIXED, `in page.html --tier ${name}`);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^Wrote page.html \(6 files, 2 unreadable; /)]);
    expect(stderr.match(/^warning: .*(cut|ruined)\.tif: /gm)).toHaveLength(2);
    const cards = read()
      .match(/<article.*?<\/article>/gs)
      .map((card) => card.replace(/(<[^>]*>)+/g, '|'));
    expect(cards).toEqual([
      expect.stringMatching(/a\.tif.*24 × 16.*3 bands of uint8.*EPSG:32633.*10 × 10.*GTiff, LZW/),
      expect.stringMatching(/b\.tif.*3 bands of float32.*20 × 20.*uncompressed/),
      expect.stringMatching(/Cannot be read.*cut\.tif\|$/),
      expect.stringMatching(/\|deep\/plain\.tif.*CRS\|none\|Footprint\|none/),
      expect.stringMatching(/Cannot be read.*ruined\.tif.*DEFLATE/),
      expect.stringMatching(/turned\.tif.*EPSG:4326.*0.05 × 0.05, rotated/),
    ]);
    const thumbnails = thumbnailsIn(read());
    expect(thumbnails).toHaveLength(4);
    expect(thumbnails[0].bands).toEqual(readWithGdal(MIXED['in/a.tif']).bands);
  });

  test('a cloud does not darken a scene, and nodata stays clear', async () => {
    const band = Uint16Array.from({ length: 100 }, (_, at) => [0, 60_000][at] ?? 1000 + at);
    const scene = api.Raster.from({ width: 10, height: 10, bands: [band, band, band], noData: 0 });
    const { read } = preview({ 'a.tif': await api.RS_AsGeoTiff(scene) }, `a.tif page.html --tier ${name}`);
    const [red, , , alpha] = thumbnailsIn(read())[0].bands;
    expect([red[1], red[3], red[51], red[99]]).toEqual([255, 0, 128, 255]);
    expect([...alpha]).toEqual([0, ...Array(99).fill(255)]);
  });

  test('thumbnails of any shape are bounded, and the same from threads', () => {
    const files = {
      'in/big.tif': sceneBytes({ bands: 1, args: ['-outsize', '4000', '2400', '-co', 'COMPRESS=LZW'] }),
      'in/flat.tif': sceneBytes({ width: 5000, height: 2 }),
      'in/tall.tif': sceneBytes({ width: 100, height: 1000 }),
      'in/thread.tif': sceneBytes({ width: 2, height: 5000 }),
    };
    const [alone, threaded] = [0, 2].map((n) => preview(files, `in page.html --tier ${name} --workers ${n}`).read());
    const sizes = thumbnailsIn(alone).map(({ width, height }) => `${width}×${height}`);
    expect(sizes).toEqual(['320×192', '320×1', '32×320', '1×320']);
    expect(threaded).toBe(alone);
  });
});

test.each([
  ['in/a.tif in/b.tif', 2, /in\/b\.tif is not an \.html file/],
  ['in/a.tif', 2, /at least one input/],
  ['missing page.html', 1, /PATH_NOT_FOUND/],
])('"preview %s" changes nothing', (words, status, message) => {
  const result = preview({ ...MIXED, 'page.html': 'earlier' }, words);
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(contentsOf(result.folder)).toEqual(
    contentsOf(putFiles(scratchDirectory(), { ...MIXED, 'page.html': 'earlier' })),
  );
});

test('an earlier page among the rasters is replaced, and files of its stem stay', () => {
  const files = { 'a.tif': sceneBytes(), 'page.html': 'earlier', 'page.hdr': 'ENVI', 'page.prj': 'x', 'page.wld': '1' };
  const { stdout, folder, read } = preview(files, '. page.html');
  expect([stdout, thumbnailsIn(read()).length]).toEqual([expect.stringContaining('(1 file;'), 1]);
  expect(Object.keys(contentsOf(folder))).toEqual(Object.keys(files).sort());
});

test('the page for 1,000 tiles is under 12 MB, even of noise', () => {
  const tile = sceneBytes({ width: 100, height: 100 });
  fillWithNoise(tile.subarray(-29_000), 1);
  const files = Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`in/${index}.tif`, tile]));
  const page = preview(files, 'in page.html').read();
  expect([page.match(/<img /g).length, page.match(/<polygon /g).length]).toEqual([1000, 1000]);
  expect(page.length).toBeLessThan(12e6);
});

describe.skipIf(!hasChromium())('the page in Chromium', () => {
  const newPage = useChromium();

  test('draws footprints to scale, by CRS, with each thumbnail on its own', async () => {
    const page = await newPage();
    await page.goto(preview(MIXED, 'in page.html').url);
    expect(await page.locator('figure h3, summary, li').allTextContents()).toEqual([
      'EPSG:32633 3 rasters',
      'EPSG:4326 1 raster',
      'No footprint: 1 raster',
      'deep/plain.tif',
    ]);
    // Where each shape's corners are on the screen.
    const cornersOf = (selector) =>
      page.$$eval(selector, (shapes) =>
        shapes.map((shape) =>
          Array.from(shape.points ?? ['00', '10', '11', '01'].map(([x, y]) => new DOMPoint(+x, +y)), (point) =>
            point.matrixTransform(shape.getScreenCTM()),
          ).flatMap(({ x, y }) => [x, y]),
        ),
      );
    const close = (values) => values.map((value) => expect.closeTo(value, 1));
    const [a, b, , turned] = await cornersOf('polygon');
    const placed = ([x, y], scale, offsets) => close(offsets.map((offset, at) => (at % 2 ? y : x) + offset * scale));
    expect(b).toEqual(placed(a, (a[2] - a[0]) / 240, [240, 0, 720, 0, 720, 320, 240, 320]));
    expect(turned).toEqual(placed(turned, (turned[2] - turned[0]) / 72, [0, 0, 72, -96, 136, -48, 64, 48]));
    expect(await cornersOf('image')).toEqual([a, b, turned].map(close));
    const widths = (images) => Promise.all(images.map((image) => image.decode().then(() => image.naturalWidth)));
    expect(await page.$$eval('img', widths)).toEqual([24, 24, 24, 24]);
  });

  test('rings footprints that are too small to see', async () => {
    const far = sceneBytes({ transform: [100_000, 1000, 0, 1_000_000, 0, -1000] });
    const page = await newPage();
    await page.goto(preview({ 'large.tif': far, 'small.tif': sceneBytes() }, '. page.html').url);
    expect(await page.locator('svg a:has(circle)').allTextContents()).toEqual(['small.tif']);
    await page.click('circle');
    expect(await page.textContent(':target h3')).toBe('small.tif');
  });

  test('names and metadata stay text, also on a narrow screen', async () => {
    const crs = 'LOCAL_CS["<script>alert(1)</script>",UNIT["metre",1]]';
    const files = {
      [`${HOSTILE}/${HOSTILE}.tif`]: sceneBytes({ args: ['-a_srs', crs] }),
      [`${HOSTILE}/${'long'.repeat(50)}.asc`]: 'ncols <img/src=x>\n',
    };
    const page = await newPage({ viewport: { width: 340, height: 700 } });
    await page.goto(preview(files, '. page.html').url);
    expect(await page.title()).toContain(HOSTILE);
    expect(await page.locator('h1, article h3').allTextContents()).toEqual([
      HOSTILE,
      `${HOSTILE}.tif`,
      `${'long'.repeat(50)}.asc`,
    ]);
    expect(await page.textContent('dl')).toContain('<script>alert(1)</script>');
    expect(await page.locator('img, script').count()).toBe(2);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
  });
});
