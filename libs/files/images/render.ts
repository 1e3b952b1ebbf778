import type { default as SharpModule, ResizeOptions, Sharp } from 'sharp';
import { enforce, limitExceeded, Problem, type Limit } from '#problem';
import { invalidParameter } from '#query';
import { AVIF_SIDE, IMAGE_PIXELS, IMAGE_SIDE, IMAGE_TIME } from '../limits.ts';
import type { Format, Transform } from './transform.ts';

/** The types that can be transformed, each with the format that it comes out in unless another is asked for. */
export const SOURCE_FORMATS: ReadonlyMap<string, Format> = new Map([
  ['image/jpeg', 'jpeg'],
  ['image/png', 'png'],
  ['image/apng', 'png'],
  ['image/gif', 'png'],
  ['image/tiff', 'png'],
  ['image/webp', 'webp'],
  ['image/avif', 'avif'],
]);

const DECODERS = ['Jpeg', 'Png', 'Nsgif', 'Tiff', 'Webp', 'Heif'].map((name) => `VipsForeignLoad${name}Buffer`);
const CLEAR = { r: 255, g: 255, b: 255, alpha: 0 };

interface Size {
  readonly width: number;
  readonly height: number;
}

let loading: Promise<typeof SharpModule> | undefined;

/** libvips picks a decoder by its own look at the bytes, so those for SVG and the like are shut off. */
function loadSharp(): Promise<typeof SharpModule> {
  return (loading ??= import('sharp').then(({ default: sharp }) => {
    sharp.block({ operation: ['VipsForeignLoad'] });
    sharp.unblock({ operation: DECODERS });
    sharp.cache(false);
    sharp.concurrency(1);
    return sharp;
  }));
}

/** The result is upright, is the first frame of an animation, and has no metadata, such as where a photo was taken. */
export async function render(source: Buffer, transform: Transform, format: Format): Promise<Buffer> {
  const sharp = await loadSharp();
  try {
    // Only the header is read here, which is how the refusal can name the limit.
    const { autoOrient: upright, orientation = 1 } = await sharp(source, { limitInputPixels: false }).metadata();
    enforce(IMAGE_PIXELS, upright.width * upright.height);
    const image = sharp(source, { limitInputPixels: IMAGE_PIXELS.max, autoOrient: true, failOn: 'error' });
    const shown = transform.crop ? crop(image, transform.crop, upright) : upright;
    image.resize(sizing(transform, format === 'avif' ? AVIF_SIDE : IMAGE_SIDE));
    if (orientation > 1 || transform.position === 'attention') boundCovering(shown, transform);
    return await encode(image, format, transform.quality).timeout({ seconds: IMAGE_TIME.max }).toBuffer();
  } catch (error) {
    if (error instanceof Problem) throw error;
    if (String(error).includes('timeout')) throw limitExceeded(IMAGE_TIME, 'Ask for a smaller result.');
    throw new Problem('validation_failed', 'The image is damaged, or cannot be given that shape.', { cause: error });
  }
}

function crop(image: Sharp, region: string, { width: imageWidth, height: imageHeight }: Size): Size {
  const [left = 0, top = 0, width = 0, height = 0] = region.split(',').map(Number);
  if (left + width > imageWidth || top + height > imageHeight) {
    throw invalidParameter('crop', `It must lie inside the image, which is ${imageWidth} by ${imageHeight} pixels.`);
  }
  image.extract({ left, top, width, height });
  return { width, height };
}

/**
 * To turn an image or to search it, libvips holds all of it at its new scale, before `cover` crops it and before the
 * timeout starts. A strip of a few pixels would so take gigabytes and minutes.
 */
function boundCovering(shown: Size, { width, height, fit = 'cover' }: Transform): void {
  if (!width || !height || fit !== 'cover') return;
  const scale = Math.max(width / shown.width, height / shown.height);
  const advice = 'It is enlarged past that to cover the result. Ask for a smaller one, or for another fit.';
  enforce(IMAGE_PIXELS, Math.round(shown.width * scale) * Math.round(shown.height * scale), advice);
}

/** Both sides are always given, so that no proportions can make the result larger than the limit. */
function sizing({ width, height, fit = 'cover', position }: Transform, side: Limit): ResizeOptions {
  enforce(side, Math.max(width ?? 0, height ?? 0));
  if (width && height) return { width, height, fit, position, background: CLEAR, withoutEnlargement: fit === 'inside' };
  return { width: width ?? side.max, height: height ?? side.max, fit: 'inside', withoutEnlargement: true };
}

function encode(image: Sharp, format: Format, quality: number | undefined): Sharp {
  switch (format) {
    case 'jpeg':
      return image.flatten({ background: 'white' }).jpeg({ quality });
    case 'png':
      return image.png();
    case 'webp':
      return image.webp({ quality });
    case 'avif':
      // The default effort takes several times as long, for a few percent.
      return image.avif({ quality, effort: 2 });
  }
}
