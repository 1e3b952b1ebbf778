import { z } from 'zod';
import { DEFAULT_LINK_SECONDS, labels, LINK_TIME, SHOWING } from '#files';

export const FIELD_NOTE = 'The field that it is for, such as `Post.cover`. Its rules then refuse a bad file at once.';

export const intent = labels.extend({ field: z.string().max(500).optional().describe(FIELD_NOTE) });

export const beginning = intent.extend({ size: z.int().min(0).describe('In bytes, exactly.') });

export const begun = z.object({
  id: z.uuid(),
  method: z.literal('PUT'),
  url: z.url(),
  headers: z.record(z.string(), z.string()).describe('To send with the content, and no Authorization.'),
  expiresAt: z.iso.datetime(),
});

export const linkRequest = z
  .strictObject(SHOWING)
  .partial()
  .extend({
    expiresIn: z
      .int()
      .min(1)
      .max(LINK_TIME.max, `exceeds the limit ${LINK_TIME.name}: at most ${LINK_TIME.max} seconds`)
      .default(DEFAULT_LINK_SECONDS)
      .describe('In seconds.'),
    download: z.boolean().default(false).describe('Has a browser save the file rather than show it.'),
    direct: z.boolean().default(false).describe('Leads straight to S3, if that is the store, and cannot be withdrawn.'),
  });

export const link = z.object({ url: z.url(), expiresAt: z.iso.datetime() });
