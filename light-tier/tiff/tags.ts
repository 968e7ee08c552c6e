export * from '../../src/raster/tiff/tags.js';
