import { z } from 'zod';
import { NAME_LENGTH } from '../limits.ts';

export const displayName = z
  .string()
  .trim()
  .min(1, 'must not be blank')
  .max(NAME_LENGTH.max, `must be at most ${NAME_LENGTH.max} characters long`);

/** A time going out: a Date, or the text that it has already become. */
export const timestamp = z.preprocess(
  (value) => (value instanceof Date ? value.toISOString() : value),
  z.iso.datetime(),
);

/** A time coming in. It stays text, so that its microseconds reach PostgreSQL, whose ranges the refinement keeps to. */
export const instant = z.iso
  .datetime({ offset: true, error: 'must be a time such as 2026-03-01T10:00:00Z', abort: true })
  .refine((text) => text.length <= 40 && !/^0000|[+-](1[6-9]|2\d):\d\d$/.test(text), 'is out of range');

export const expiry = instant
  .transform((text) => new Date(text))
  .refine((date) => date > new Date() && date.getUTCFullYear() <= 9999, 'must be in the future');

export const byId = z.object({ id: z.guid() });

/** A positive bigint, as text. */
export const serial = z.string().regex(/^\d{1,18}$/);

export const actor = z.object({ type: z.string(), id: z.string().nullable() });
