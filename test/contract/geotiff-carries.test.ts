import { describe, expect, test } from 'vitest';
import { readWithGdal, sameCrsInGdal, translateWithGdal, withDataset } from '../support/gdal.js';
import { expectSameBits, rasterOf, STRICT, writeTiff } from '../support/geotiff.js';
import { describeEachTier } from '../support/tiers.js';

const NORTH_UP = [100, 10, 0, 50, 0, -10];
const ALBERS = `PROJCS["Local Albers",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],
PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Albers_Conic_Equal_Area"],
PARAMETER["latitude_of_center",12],PARAMETER["longitude_of_center",21],PARAMETER["standard_parallel_1",5],
PARAMETER["standard_parallel_2",19],PARAMETER["false_easting",1000],PARAMETER["false_northing",0],UNIT["metre",1]]`;
const GCPS = [
  { pixel: 0, line: 0, x: 10, y: 50, z: 1 },
  { pixel: 8, line: 0.5, x: 11, y: 50.25, z: 2 },
  { pixel: 3, line: 6, x: 10.5, y: 49, z: 3 },
];
const RPC = Object.fromEntries([
  ...['LINE', 'SAMP', 'LAT', 'LONG', 'HEIGHT'].flatMap((name, index) => [
    [`${name}_OFF`, String(index + 1)],
    [`${name}_SCALE`, String(index + 0.5)],
  ]),
  ...['LINE_NUM', 'LINE_DEN', 'SAMP_NUM', 'SAMP_DEN'].map((name, index) => [
    `${name}_COEFF`,
    Array.from({ length: 20 }, (_, term) => index + term / 4).join(' '),
  ]),
]);

describeEachTier('what a written file carries', ({ name, tier }) => {
  describe.each(['GTiff', 'COG'])('%s', (driver) => {
    const write = (init, context?) => writeTiff(tier, rasterOf(init), { driver }, context);
    const viaGdal = async (init) => readWithGdal(await write(init));

    test.each([
      [NORTH_UP, null],
      [null, 32633],
      [null, null],
      [[10, 0.1, 0, 50, 0, -0.1], 4326],
      [[100, 8, 3, 50, 2, -9], 32633],
      [[0, 2, 0, 0, 0, 2], 32633],
      [[100, -10, 0, 50, 0, -10], null],
    ])('transform %j and EPSG %j, with nothing invented', async (transform, epsg) => {
      const read = await viaGdal({ transform, crs: epsg });
      expect(read).toMatchObject({ transform, epsg, noData: null, mask: null });
      expect(read.wkt === null).toBe(epsg === null);
    });

    test('a CRS with no EPSG code', async () => {
      expect(sameCrsInGdal((await viaGdal({ transform: NORTH_UP, crs: ALBERS })).wkt, ALBERS)).toBe(true);
    });

    test.each([[NORTH_UP], [[100, 8, 2, 50, 4, -8]]])('PixelIsPoint with transform %j', async (transform) => {
      const read = await viaGdal({ transform, crs: 32633, pixelIsPoint: true });
      expect(read.json.metadata[''].AREA_OR_POINT).toBe('Point');
      expect(read.transform).toEqual(transform);
    });

    test.each([false, true])('ground control points, PixelIsPoint %s', async (pixelIsPoint) => {
      const { json, transform } = await viaGdal({ gcps: GCPS, crs: 4326, pixelIsPoint });
      expect(json.gcps.gcpList).toMatchObject(GCPS);
      expect(sameCrsInGdal(json.gcps.coordinateSystem.wkt, 'EPSG:4326')).toBe(true);
      expect(transform).toBeNull();
    });

    test('RPCs', async () => {
      expect((await viaGdal({ rpc: RPC })).json.metadata.RPC).toMatchObject(RPC);
    });

    test.each([
      ['float32', Number.NaN],
      ['uint8', 255],
      ['uint8', 0],
      ['int16', -9999],
      ['float32', -3.4028234663852886e38],
      ['float64', Number.NEGATIVE_INFINITY],
      ['float64', 0.1 + 0.2],
    ])('%s nodata %d', async (type, noData) => {
      const bytes = await write({ type, noData, count: 2 });
      expect(withDataset(bytes, ({ bands }) => bands.map((band) => band.noDataValue))).toEqual([noData, noData]);
    });

    test.each([
      ['uint64', 2n ** 64n - 1n, '18446744073709551615'],
      ['int64', -(2 ** 63), '-9223372036854775808'],
    ])('%s nodata %s keeps every digit', async (type, noData, text) => {
      expect(Buffer.from(await write({ type, noData })).includes(`${text}\0`)).toBe(true);
    });

    test.each(['uint8', 'uint16'])('a colour table on %s', async (type) => {
      const colorTable = [
        [1, 2, 3, 255],
        [255, 128, 0, 255],
      ];
      const [band] = (await viaGdal({ type, bandInfo: [{ colorTable }] })).json.bands;
      expect(band.colorInterpretation).toBe('Palette');
      expect(band.colorTable.entries.slice(0, 2)).toEqual(colorTable);
    });

    test.each([
      ['uint8', 'Red Green Blue Alpha'],
      ['uint8', 'Gray Alpha'],
      ['uint8', 'Gray Undefined Undefined Undefined'],
      ['uint8', 'Gray Undefined Undefined'],
      ['uint8', 'Blue Green Red'],
      ['uint16', 'Red Green Blue Undefined Alpha'],
    ])('%s bands shown as %s', async (type, names) => {
      const bandInfo = names.split(' ').map((name) => ({ colorInterpretation: name.toLowerCase() }));
      const { json } = await viaGdal({ type, count: bandInfo.length, bandInfo });
      expect(json.bands.map((band) => band.colorInterpretation).join(' ')).toBe(names);
    });

    test('a mask, inside the file', async () => {
      const mask = Uint8Array.from({ length: 601 * 530 }, (_, index) => (index % 7 < 3 ? 0 : 255));
      expectSameBits([(await viaGdal({ width: 601, height: 530, count: 3, mask })).mask], [mask]);
    });

    test('descriptions, scale, offset, units and metadata', async () => {
      const text = '<b>&"é"</b>';
      const band = { description: text, scale: 0.001, offset: -273.15, unit: '°C', metadata: { '': { WAVE: '0.56' } } };
      const tags = { TIFFTAG_ARTIST: 'Zoë', TIFFTAG_XRESOLUTION: '72.5', TIFFTAG_YRESOLUTION: '300' };
      // GDAL's COG driver keeps other domains only from version 3.8.
      const domains = name === 'native' && driver === 'COG' ? {} : { SURVEY: { RUN: '7' } };
      const metadata = { '': { NOTE: text, ...tags }, ...domains };
      const { json } = await viaGdal({ count: 2, bandInfo: [{}, band], metadata });
      expect(json.bands[1]).toMatchObject(band);
      expect(json.bands[0].description).toBeUndefined();
      expect(json.metadata).toMatchObject(metadata);
    });

    test('a palette with alpha is written opaque, with a warning', async () => {
      const warnings = [];
      const bytes = await write(
        { bandInfo: [{ colorTable: [[9, 8, 7, 100]] }] },
        { ...STRICT, warn: (message) => warnings.push(message) },
      );
      expect(readWithGdal(bytes).json.bands[0].colorTable.entries[0]).toEqual([9, 8, 7, 255]);
      expect(warnings).toEqual([expect.stringContaining('no alpha')]);
    });

    test("a PNG's transparent colour still hides just its pixels", async () => {
      const raster = rasterOf({ count: 3 });
      const content = translateWithGdal(await writeTiff(tier, raster), ['-of', 'PNG', '-mo', 'NODATA_VALUES=0 40 80']);
      const warnings = [];
      const context = { ...STRICT, warn: (message) => warnings.push(message) };
      const { bytes } = await tier.transcode({ name: 'a.png', content }, {}, { driver }, context);
      expectSameBits(readWithGdal(bytes).bands, raster.bands);
      const mask = withDataset(bytes, ({ bands }) => bands.get(1).getMaskBand().pixels.read(0, 0, 8, 6));
      expect([...mask]).toEqual([0, ...new Array(47).fill(255)]);
      expect(warnings).toEqual([expect.stringContaining('NODATA_VALUES')]);
    });
  });
});
