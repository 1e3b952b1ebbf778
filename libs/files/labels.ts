import { z } from 'zod';
import type { Limit } from '#problem';
import { FOLDER_LENGTH, NAME_LENGTH, TAG_LENGTH, TAGS } from './limits.ts';

function beyond({ name, max, unit }: Limit): string {
  return `exceeds the limit ${name}: at most ${max} ${unit}`;
}

function text(limit: Limit): z.ZodString {
  return z
    .string()
    .max(limit.max, beyond(limit))
    .refine((value) => value.isWellFormed() && !/\p{Cc}/u.test(value), 'must be text without control characters');
}

export const fileName = text(NAME_LENGTH).min(1, 'must not be empty');

/** A label that looks like a path. The top is the empty text. */
export const folder = text(FOLDER_LENGTH)
  .overwrite((value) => value.replace(/^\/|\/$/g, ''))
  .refine(
    (value) => value === '' || value.split('/').every((part) => !['', '.', '..'].includes(part)),
    'must be names joined by slashes, such as invoices/2026',
  );

export const tag = text(TAG_LENGTH).regex(/^[^,]+$/, 'must not be empty or hold a comma');

export const tags = z
  .array(tag)
  .max(TAGS.max, beyond(TAGS))
  .overwrite((values) => [...new Set(values)]);

/** What callers say of a file. Nothing is decided by it, and none of it reaches the store. */
export const labels = z.strictObject({
  name: fileName.default('file'),
  folder: folder.default(''),
  tags: tags.default([]),
});

export const labelChanges = z.strictObject({ name: fileName, folder, tags }).partial();

export type Labels = z.output<typeof labels>;
