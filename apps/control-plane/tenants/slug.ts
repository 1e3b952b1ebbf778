import { z } from 'zod';
import { SLUG_LENGTH } from '../limits.ts';

/** Subdomains that visitors, browsers or mail servers would take for the operator's own. */
const RESERVED = new Set(['www', 'api', 'admin', 'console', 'mail', 'autoconfig', 'autodiscover', 'mta-sts', 'wpad']);

export const label = z
  .string()
  .max(SLUG_LENGTH.max, `must be at most ${SLUG_LENGTH.max} characters long`)
  .regex(
    /^[a-z0-9]([a-z0-9-]*[a-z0-9])?$/,
    'must be lower-case letters, digits and hyphens, and neither start nor end with a hyphen',
  );

export const slug = label
  .refine((text) => !RESERVED.has(text), 'is reserved')
  // Browsers show such a label as other letters, which could imitate another tenant.
  .refine((text) => !text.startsWith('xn--'), 'must not start with xn--');
