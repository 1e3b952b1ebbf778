import type { Feature, Quota, Tier as TierRules } from '#tiers';

export interface Tier extends TierRules {
  readonly description: string;
  readonly builtIn: boolean;
  readonly tenants: number;
}

export const FEATURES: Readonly<Record<Feature, string>> = {
  databaseMode: 'Database mode',
  functions: 'Procedures',
  jobs: 'Jobs',
  webhooks: 'Webhooks',
  liveUpdates: 'Live updates',
  files: 'File uploads',
  import: 'Import',
  export: 'Export',
  backups: 'Backups',
  clone: 'Cloning',
  customDomains: 'Custom domains',
  mcp: 'MCP',
};

export const LIMITS: Readonly<Record<Quota, string>> = {
  requestsPerSecond: 'Requests a second',
  concurrentRequests: 'Requests at once, in a runtime',
  streams: 'Event streams, in a runtime',
  storageBytes: 'Size of rows',
  fileBytes: 'Size of files',
  users: 'End users',
  queuedJobs: 'Waiting jobs',
  concurrentJobs: 'Jobs at once',
  mailsPerHour: 'Mails an hour',
  webhooks: 'Most webhooks',
  domains: 'Most custom domains',
  backups: 'Kept backups',
  tenantsPerAccount: 'Tenants of one account',
};

const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
const DECIMAL_UNITS = ['B', 'KB', 'MB', 'GB', 'TB'];

export function isSize(quota: Quota): boolean {
  return quota.endsWith('Bytes');
}

/** Never rounded, so that saving a form changes no limit that was left alone. */
export function spellLimit(quota: Quota, limit: number | null): string {
  if (limit === null) return '';
  if (!isSize(quota) || limit === 0) return String(limit);
  const spellings = UNITS.flatMap((unit, power) => [
    [limit / 1024 ** power, unit] as const,
    [limit / 1000 ** power, DECIMAL_UNITS[power]] as const,
  ]);
  return spellings.findLast(([count]) => Number.isInteger(count))?.join(' ') ?? String(limit);
}

/** Null for no limit, and undefined for text that is no amount. */
export function readLimit(quota: Quota, text: string): number | null | undefined {
  if (text.trim() === '') return null;
  const [, digits, unit = ''] =
    /^(\d+(?:\.\d+)?) *([a-z]*)$/i.exec(text.trim().replaceAll(/,(?=\d{3}(?!\d))/g, '')) ?? [];
  const powerIn = (units: readonly string[]): number =>
    units.findIndex((each) => each.toLowerCase() === unit.toLowerCase());
  const [binary, decimal] = [powerIn(UNITS), powerIn(DECIMAL_UNITS)];
  if (unit !== '' && (!isSize(quota) || Math.max(binary, decimal) === -1)) return undefined;
  const amount =
    unit === '' ? Number(digits) : Math.round(Number(digits) * (binary === -1 ? 1000 ** decimal : 1024 ** binary));
  return Number.isSafeInteger(amount) ? amount : undefined;
}
