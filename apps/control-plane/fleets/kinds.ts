import type { Risk, Warning } from '#migrate';
import { operationKind } from '../operations/operation-kind.ts';
import type { TenantView } from '../tenants/tenant-view.ts';
import type { DryRunView, RolloutView } from './rollout-views.ts';

export interface DryRunInput {
  readonly fleetId: string;
  readonly schemaHash: string;
  readonly warnings: readonly Warning[];
  readonly concurrency: number;
}

export interface JoinInput {
  readonly fleet: string;
  readonly fleetId: string;
  readonly allow: readonly Risk[];
}

/** A rollout's first operation shares its id. One that resumes or retries it has that id as its input. */
export const ROLLOUT = operationKind<string | null, RolloutView>('rollout', { exclusive: false });
export const DRY_RUN = operationKind<DryRunInput, DryRunView>('rollout-dry-run', { exclusive: false });
export const JOIN = operationKind<JoinInput, TenantView>('join-fleet', { exclusive: true });
