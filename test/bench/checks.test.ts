import { copyFileSync, linkSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkFile, checkPieces, checkTiles, checkValues } from '../../bench/check.js';
import { translate, writeBands } from '../../bench/gdal.js';
import { scratchDirectory } from '../support/scratch.js';

const WIDTH = 20;
// Taller than the check reads at once.
const VALUES = Float32Array.from({ length: WIDTH * 600 }, (_, at) => (at === 5 ? Number.NaN : at % 251));

function setUp() {
  const directory = scratchDirectory();
  const path = (...names) => join(directory, ...names);
  const write = (name, ...bands) => writeBands(path(name), WIDTH, 'Float32', bands);
  return { path, write, source: write('source.tif', VALUES, VALUES) };
}

test('one wrong pixel anywhere fails the check of a file', () => {
  const { write, source } = setUp();
  checkFile(write('same.tif', VALUES, VALUES), source);
  for (const [at, value] of [
    [0, 0.001],
    [5, 0],
    [6, Number.NaN],
    [VALUES.length - 1, -1],
  ]) {
    expect(() => checkFile(write('wrong.tif', VALUES, VALUES.with(at, value)), source)).toThrow(/band 2 has wrong/);
  }
});

test('a file of another shape, type or encoding fails', () => {
  const { path, source } = setUp();
  const check = (args, expected) => () => checkFile(translate(source, path('made.tif'), args), source, expected);
  expect(check(['-srcwin', '0', '0', '20', '599'])).toThrow(/another size/);
  expect(check(['-b', '1'])).toThrow(/number of bands/);
  expect(check(['-ot', 'Float64'])).toThrow(/Float64, not Float32/);
  expect(check([], { compression: 'DEFLATE' })).toThrow(/NONE, not DEFLATE/);
  expect(check([], { cog: true })).toThrow(/not a COG/);
  expect(check(['-of', 'COG', '-co', 'OVERVIEWS=NONE'], { cog: true })).toThrow(/no overviews/);
  check(['-of', 'COG'], { cog: true, compression: 'LZW' })();
});

test('a lossy file passes only within its tolerance', () => {
  const { write, source } = setUp();
  const shifted = VALUES.map((value) => value + 2);
  checkFile(write('lossy.tif', VALUES, shifted), source, { tolerance: 3 });
  expect(() => checkFile(write('lossy.tif', VALUES, shifted), source, { tolerance: 1 })).toThrow(/wrong pixels/);
});

test('decoded values must be all of those that GDAL reads', () => {
  const { path, source } = setUp();
  const check = (values) => () => {
    writeFileSync(path('values'), Float64Array.from(values));
    checkValues(path('values'), source);
  };
  check([...VALUES, ...VALUES])();
  expect(check([...VALUES, ...VALUES.with(-1, 7)])).toThrow(/band 2 has wrong/);
  expect(check(VALUES)).toThrow(/number of values/);
});

test('a missing or a misnamed tile fails', () => {
  const { path, write } = setUp();
  for (const folder of ['in', 'out']) {
    mkdirSync(path(folder));
    write(`${folder}/a.tif`, VALUES);
    write(`${folder}/b.tif`, VALUES.toReversed());
  }
  linkSync(path('in/a.tif'), path('in/c.tif'));
  const check = () => checkTiles(path('out'), path('in'), {});
  copyFileSync(path('out/b.tif'), path('out/c.tif'));
  expect(check).toThrow(/c\.tif: band 1 has wrong/);
  copyFileSync(path('out/a.tif'), path('out/c.tif'));
  check();
  copyFileSync(path('out/a.tif'), path('out/b.tif'));
  expect(check).toThrow(/b\.tif: band 1 has wrong/);
  rmSync(path('out/b.tif'));
  expect(check).toThrow(/2 files, not 3/);
});

test('pieces must cover their source, each in its place', () => {
  const { path, source } = setUp();
  mkdirSync(path('pieces'));
  const cut = (name, top, ...args) =>
    translate(source, path('pieces', name), ['-srcwin', '0', String(top), '20', '300', ...args]);
  const check = () => checkPieces(path('pieces'), source);
  cut('a.tif', 0);
  cut('b.tif', 0);
  expect(check).toThrow(/do not cover/);
  cut('b.tif', 0, '-a_ullr', '500000', '4091000', '500600', '4082000');
  expect(check).toThrow(/wrong pixels/);
  cut('b.tif', 300);
  check();
});
