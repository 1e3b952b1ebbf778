import { domainToUnicode } from 'node:url';
import { z } from 'zod';
import { canonicalDomain, challengeRecord } from '#domains';
import type { Domain } from '#registry';
import { timestamp } from '../api/fields.ts';

export const DOMAIN_STATUSES = ['pending', 'verified'] as const;

export const domainName = z
  .string()
  .transform(canonicalDomain)
  .pipe(z.string('must be a domain such as api.example.com, with no scheme, port, path or wildcard'));

export const domainView = z.object({
  domain: z.string(),
  unicode: z.string(),
  status: z.enum(DOMAIN_STATUSES),
  record: z.object({ type: z.literal('TXT'), name: z.string(), value: z.string() }),
  createdAt: timestamp,
  verifiedAt: timestamp.nullable(),
});

export type DomainView = z.output<typeof domainView>;

export function viewDomain({ name, token, createdAt, verifiedAt }: Domain): DomainView {
  return domainView.parse({
    domain: name,
    unicode: domainToUnicode(name),
    status: verifiedAt ? 'verified' : 'pending',
    record: challengeRecord(name, token),
    createdAt,
    verifiedAt,
  });
}
