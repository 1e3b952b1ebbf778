import { z } from 'zod';
import { TENANT_MODES, type TenantMode } from '#registry';
import { operationKind } from '../operations/operation-kind.ts';
import { tenantView } from '../tenants/tenant-view.ts';

export interface MoveInput {
  /** Each stays as it is unless given. */
  readonly mode?: TenantMode | undefined;
  readonly cluster?: string | undefined;
  /** The id of a cluster that is being drained. A tenant that is elsewhere by now stays there. */
  readonly leaving?: string;
}

export const moveView = tenantView.extend({
  /** Null when the tenant was there already. */
  from: z.object({ mode: z.enum(TENANT_MODES), cluster: z.string() }).nullable(),
  pauseMs: z.int(),
  rows: z.int(),
  recopiedRows: z.int(),
  tables: z.array(z.object({ table: z.string(), rows: z.int(), checksum: z.string() })),
});

export const MOVE = operationKind<MoveInput, z.output<typeof moveView>>('move', { exclusive: true });

export interface CloneInput {
  readonly sourceId: string;
  readonly data: boolean;
  readonly mask: boolean;
  readonly secrets: boolean;
}

export const cloneView = tenantView.extend({ rows: z.int(), masked: z.array(z.string()) });

/** It is an operation of the new tenant. */
export const CLONE = operationKind<CloneInput, z.output<typeof cloneView>>('clone', { exclusive: true });
