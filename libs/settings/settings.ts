import { z } from 'zod';
import { authSettings } from './auth-settings.ts';
import { listOf, origin, text } from './fields.ts';
import { networkSettings } from './network.ts';

/** Null keeps things for ever. */
const retention = z.strictObject({ retentionDays: z.int().min(1).max(36_500).nullable().default(null) }).prefault({});

const maintenance = z.strictObject({
  enabled: z.boolean().default(false),
  message: text.nullable().default(null),
  retryAfterSeconds: z.int().min(1).max(86_400).default(60),
  allowServiceKeys: z.boolean().default(false),
});

/** What a tenant's admins set. */
export const editableSettings = z.strictObject({
  cors: z.strictObject({ origins: listOf(origin).default([]) }).prefault({}),
  network: networkSettings.prefault({}),
  maintenance: maintenance.prefault({}),
  mcp: z.strictObject({ enabled: z.boolean().default(false), readOnly: z.boolean().default(false) }).prefault({}),
  audit: retention,
  artifacts: retention,
  auth: authSettings.prefault({}),
});

/** Only the id is stored: the key itself is derived from it, the realm's id and `TERRACE_SECRET`. */
export const signingKey = z.strictObject({ id: z.string(), expiresAt: z.iso.datetime().nullable() });

const storedSettings = editableSettings.extend({
  /** The first signs. The others only verify, until they expire. */
  signingKeys: z.tuple([signingKey], signingKey).default([{ id: 'initial', expiresAt: null }]),
});

export type EditableSettings = z.output<typeof editableSettings>;
export type TenantSettings = z.output<typeof storedSettings>;
export type SigningKey = z.output<typeof signingKey>;

/** The registry's column. It holds only what differs from the defaults, with secrets sealed. */
export type StoredSettings = Readonly<Record<string, unknown>>;

export const DEFAULT_SETTINGS: TenantSettings = storedSettings.parse({});

export function parseSettings(stored: unknown): TenantSettings {
  // Most tenants set nothing, and share one object.
  if (Object.keys(stored ?? {}).length === 0) return DEFAULT_SETTINGS;
  const parsed = storedSettings.safeParse(stored);
  if (parsed.success) return parsed.data;
  throw new Error(`These settings cannot be read. Did a newer Terrace store them?\n${z.prettifyError(parsed.error)}`);
}
