import { z } from 'zod';
import { invalidParameter, type Parameters } from '#query';
import { IMAGE_SIDE } from '../limits.ts';
import { takeAs } from '../parameters.ts';

const FORMATS = ['jpeg', 'png', 'webp', 'avif'] as const;
const FITS = ['cover', 'contain', 'inside', 'fill'] as const;
const POSITIONS = ['center', 'top', 'right', 'bottom', 'left', 'attention'] as const;

export type Format = (typeof FORMATS)[number];

function whole(max: number, note = ''): z.ZodCoercedNumber {
  const error = `must be a whole number from 1 to ${max}${note}`;
  return z.coerce.number({ error }).int({ error }).min(1, { error }).max(max, { error });
}

function oneOf<const Choices extends readonly [string, ...string[]]>(
  choices: Choices,
): z.ZodEnum<z.core.util.ToEnum<Choices[number]>> {
  return z.enum(choices, { error: `must be one of ${choices.join(', ')}` });
}

const side = whole(IMAGE_SIDE.max, `, the limit ${IMAGE_SIDE.name}`);

/** How to show a file. In this order, they are the canonical form that a link signs. */
export const SHOWING = {
  width: side.describe('In pixels. Alone, it keeps the proportions and never enlarges.'),
  height: side.describe('Likewise.'),
  fit: oneOf(FITS).describe('How the image meets both `width` and `height`: `cover` unless given.'),
  position: oneOf(POSITIONS).describe('What `cover` keeps.'),
  crop: z
    .string()
    .regex(/^\d{1,6},\d{1,6},[1-9]\d{0,5},[1-9]\d{0,5}$/, 'must be left,top,width,height in pixels')
    .describe('`left,top,width,height`, cut from the upright original before it is resized.'),
  format: oneOf(FORMATS),
  quality: whole(100).describe('For JPEG, WebP and AVIF.'),
};

export type Transform = { readonly [name in keyof typeof SHOWING]?: z.output<(typeof SHOWING)[name]> };

/** Undefined when the file is wanted as it is. */
export function takeTransform(parameters: Parameters): Transform | undefined {
  const entries = Object.entries(SHOWING).map(([name, shape]) => [name, takeAs(parameters, name, shape)]);
  return checkTransform(Object.fromEntries(entries) as Transform);
}

export function checkTransform(transform: Transform): Transform | undefined {
  const { width, height, fit, position } = transform;
  if ((fit ?? position) && !(width && height)) {
    throw invalidParameter(fit ? 'fit' : 'position', 'It needs both width and height.');
  }
  if (position && (fit ?? 'cover') !== 'cover') throw invalidParameter('position', 'It applies to fit=cover.');
  return transformQuery(transform) === '' ? undefined : transform;
}

/** No value needs escaping. */
export function transformQuery(transform: Transform = {}): string {
  return (Object.keys(SHOWING) as (keyof Transform)[])
    .flatMap((name) => (transform[name] === undefined ? [] : `${name}=${transform[name]}`))
    .join('&');
}
