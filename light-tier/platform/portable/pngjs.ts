// This build of pngjs brings its own Buffer and zlib.
import pngjs from 'pngjs/browser.js';

export const PNG = pngjs.PNG;
