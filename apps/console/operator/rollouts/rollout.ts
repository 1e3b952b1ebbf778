import { path, type Operation } from '../../api/index.ts';
import type { Risk } from '../../schema/plan/plan.ts';

export const OUTCOMES = ['succeeded', 'failed', 'skipped', 'running', 'pending'] as const;

export type Counts = Readonly<Record<(typeof OUTCOMES)[number] | 'total', number>>;

/** Of a fleet's schema, or without a fleet an upgrade of Terrace's own tables in every tenant. */
export interface Rollout extends Counts {
  readonly id: string;
  readonly fleet: string | null;
  readonly kind: 'deploy' | 'rollback' | 'upgrade';
  readonly version: number;
  readonly baseVersion: number;
  readonly status: 'running' | 'paused' | 'succeeded' | 'partial' | 'failed' | 'cancelled';
  readonly waves: readonly (Counts & { readonly wave: number })[];
  readonly allow: readonly Risk[];
  readonly concurrency: number;
  readonly maxFailures: number;
  readonly operationId: string | null;
  readonly actor: Operation['actor'];
  readonly createdAt: string;
  readonly finishedAt: string | null;
}

export function rolloutsPath(fleet: string | null): string {
  return fleet === null ? '/upgrades' : path`/fleets/${fleet}/rollouts`;
}

export function rolloutPath({ fleet, id }: Pick<Rollout, 'fleet' | 'id'>): string {
  return rolloutsPath(fleet) + path`/${id}`;
}

export function rolloutHref(rollout: Pick<Rollout, 'fleet' | 'id'>): string {
  return (rollout.fleet === null ? '/operator' : '') + rolloutPath(rollout);
}

export function titleOf({ kind, version, baseVersion }: Rollout): string {
  if (kind === 'upgrade') return `Format ${version}`;
  return kind === 'rollback' ? `Version ${version}, back to ${baseVersion}` : `Version ${version}`;
}
