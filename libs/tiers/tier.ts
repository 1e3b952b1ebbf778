/** What a tier can withhold, each with the words that a refusal uses for it. */
export const FEATURES = {
  databaseMode: 'a database of its own',
  webhooks: 'webhooks',
  liveUpdates: 'live updates',
  functions: 'procedures',
  jobs: 'jobs',
  customDomains: 'custom domains',
  backups: 'backups',
  clone: 'cloning',
  files: 'files',
  import: 'importing',
  export: 'exporting',
  mcp: 'MCP',
} as const;

/** What a tier can limit, each with what it counts. */
export const QUOTAS = {
  requestsPerSecond: 'requests a second',
  concurrentRequests: 'requests at once in a runtime',
  streams: 'open event streams in a runtime',
  storageBytes: 'bytes of rows',
  fileBytes: 'bytes of files',
  users: 'users',
  webhooks: 'webhooks',
  domains: 'custom domains',
  queuedJobs: 'waiting jobs',
  concurrentJobs: 'jobs at once',
  mailsPerHour: 'mails an hour from functions',
  backups: 'kept backups',
  tenantsPerAccount: 'tenants for one account',
} as const;

export type Feature = keyof typeof FEATURES;
export type Quota = keyof typeof QUOTAS;

export const FEATURE_NAMES = Object.keys(FEATURES) as Feature[];
export const QUOTA_NAMES = Object.keys(QUOTAS) as Quota[];

export interface Tier {
  readonly name: string;
  readonly features: Readonly<Record<Feature, boolean>>;
  /** Null is no limit. */
  readonly limits: Readonly<Record<Quota, number | null>>;
}

/** What differs from another tier. */
export interface TierChanges {
  readonly features?: Partial<Tier['features']> | undefined;
  readonly limits?: Partial<Tier['limits']> | undefined;
}

export function tableOf<Name extends string, Value>(
  names: readonly Name[],
  valueOf: (name: Name) => Value,
): Record<Name, Value> {
  return Object.fromEntries(names.map((name) => [name, valueOf(name)])) as Record<Name, Value>;
}

/** Names that this release does not know are dropped, so that it can read what a newer one stored. */
export function changeTier(tier: Tier, { features = {}, limits = {} }: TierChanges): Tier {
  return {
    name: tier.name,
    features: tableOf(FEATURE_NAMES, (name) => features[name] ?? tier.features[name]),
    limits: tableOf(QUOTA_NAMES, (name) => (limits[name] === undefined ? tier.limits[name] : limits[name])),
  };
}
