import { FEATURE_NAMES, QUOTA_NAMES, tableOf, type Tier } from './tier.ts';

const MEBIBYTE = 1024 * 1024;

/** The tier of the operator's tenants. It cannot be changed. */
export const UNLIMITED: Tier = {
  name: 'unlimited',
  features: tableOf(FEATURE_NAMES, () => true),
  limits: tableOf(QUOTA_NAMES, () => null),
};

/** The tier of an account's tenants, until the operator changes it: every feature, in modest amounts. */
export const FREE: Tier = {
  name: 'free',
  features: UNLIMITED.features,
  limits: {
    requestsPerSecond: 100,
    concurrentRequests: 100,
    streams: 200,
    storageBytes: 500 * MEBIBYTE,
    fileBytes: 1024 * MEBIBYTE,
    users: 10_000,
    webhooks: 10,
    domains: 3,
    queuedJobs: 10_000,
    concurrentJobs: 2,
    mailsPerHour: 100,
    backups: 10,
    tenantsPerAccount: 20,
  },
};

export function isBuiltIn(name: string): boolean {
  return name === FREE.name || name === UNLIMITED.name;
}
