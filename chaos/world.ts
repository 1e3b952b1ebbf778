import type { Site } from './site/site.ts';
import type { Changes } from './work/changes.ts';
import type { Tenant } from './work/tenants.ts';
import type { Traffic } from './work/traffic.ts';

/** All that checks and plants work on. */
export interface World {
  readonly site: Site;
  readonly tenants: readonly Tenant[];
  readonly traffic: Traffic;
  readonly changes: Changes;
}
