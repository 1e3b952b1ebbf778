import { z } from 'zod';
import { RISKS } from '#migrate';
import { SLUG_LENGTH } from '../limits.ts';
import { CANARIES, CONCURRENCY, DEFAULT_CONCURRENCY, WAVES } from './limits.ts';
import { DEFAULT_WAVES } from './waves.ts';

export const fleetName = z
  .string()
  .max(SLUG_LENGTH.max, `must be at most ${SLUG_LENGTH.max} characters long`)
  .regex(/^[a-z0-9][a-z0-9_-]*$/, 'must be lower-case letters, digits, hyphens and underscores');

export const rolloutId = z.union([z.guid(), z.literal('latest')]);
export const allow = z.array(z.enum(RISKS)).default([]);

const waveSize = z.union([z.int32().min(1), z.string().regex(/^([1-9]\d?|100)%$/)], {
  error: 'must be a number of tenants, or a share such as "10%"',
});
const concurrency = z.int().min(1).max(CONCURRENCY.max, `must be at most ${CONCURRENCY.max}`);
const maxFailures = z.int32().min(0);

export const pacing = {
  waves: z
    .array(waveSize)
    .max(WAVES.max, `must be at most ${WAVES.max} sizes`)
    .default([...DEFAULT_WAVES]),
  concurrency: concurrency.default(DEFAULT_CONCURRENCY),
  maxFailures: maxFailures.default(0),
};

export const changeOptions = {
  allow,
  ...pacing,
  canaries: z.array(z.string()).max(CANARIES.max, `must be at most ${CANARIES.max} slugs`).optional(),
};

export const amendment = z.object({ allow, concurrency: concurrency.optional(), maxFailures: maxFailures.optional() });
