import type { TiffImage } from '../../../src/raster/tiff/image.js';
import { Photometric } from '../../../src/raster/tiff/tags.js';
import { unsupported } from './unsupported.js';

/** Turns an image's 8-bit samples into the bands that GDAL shows for it. */
export interface ColorConversion {
  bandCount: number;
  /** Takes one array a sample, and changes them. */
  convert(samples: Uint8Array[]): Uint8Array[];
}

const CMYK_INKS = 1;

const CMYK_TO_RGBA: ColorConversion = {
  bandCount: 4,
  convert([cyan, magenta, yellow, black]) {
    for (const ink of [cyan, magenta, yellow]) {
      for (let at = 0; at < ink.length; at++) ink[at] = ((255 - black[at]) * (255 - ink[at])) / 255;
    }
    return [cyan, magenta, yellow, black.fill(255)];
  },
};

/** TIFF 6.0, section 21, in 16-bit fixed point so that it rounds as GDAL does. */
function yCbCrToRgb({ tags }: TiffImage): ColorConversion {
  const [redShare = 0.299, greenShare = 0.587, blueShare = 0.114] = Array.from(tags.YCbCrCoefficients ?? []);
  const codes = tags.ReferenceBlackWhite?.length === 6 ? tags.ReferenceBlackWhite : [0, 255, 128, 255, 128, 255];
  const [luma, blueChroma, redChroma] = [255, 127, 127].map((range, sample) => {
    const [black, white] = [codes[2 * sample], codes[2 * sample + 1]];
    return Int32Array.from({ length: 256 }, (_, code) => ((code - Math.trunc(black)) * range) / (white - black || 1));
  });
  const fixed = (factor: number): number => Math.round(factor * 65536);
  const [toRed, toBlue] = [fixed(2 - 2 * redShare), fixed(2 - 2 * blueShare)];
  const [redToGreen, blueToGreen] = [redShare, blueShare].map((share) => fixed((share * (2 - 2 * share)) / greenShare));
  return {
    bandCount: 3,
    convert(samples) {
      const [red, green, blue] = samples.map(
        (band) => new Uint8ClampedArray(band.buffer, band.byteOffset, band.length),
      );
      for (let at = 0; at < red.length; at++) {
        const y = luma[red[at]];
        const cb = blueChroma[green[at]];
        const cr = redChroma[blue[at]];
        red[at] = y + ((toRed * cr + 32768) >> 16);
        green[at] = y + ((32768 - blueToGreen * cb - redToGreen * cr) >> 16);
        blue[at] = y + ((toBlue * cb + 32768) >> 16);
      }
      return samples;
    },
  };
}

/** The conversion that an image needs; null where its samples are its bands, or the JPEG decoder converts them. */
export function colorConversionOf(image: TiffImage): ColorConversion | null {
  const { bitsPerSample, samples, compression, planar, hints } = image.format;
  if (bitsPerSample !== 8) return null;
  if (hints.photometric === Photometric.CieLab && samples === 3) throw unsupported('CIE L*a*b* colour');
  if (hints.photometric === Photometric.YCbCr && samples === 3) {
    return compression === 'JPEG' && !planar ? null : yCbCrToRgb(image);
  }
  const isCmyk = hints.photometric === Photometric.Separated && (image.tags.InkSet?.[0] ?? CMYK_INKS) === CMYK_INKS;
  return isCmyk && samples >= 4 ? CMYK_TO_RGBA : null;
}
