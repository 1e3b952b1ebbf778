import type { TenantMode } from '#registry';
import { operationKind } from '../operations/operation-kind.ts';

export interface MoveInput {
  /** Each stays as it is unless given. */
  readonly mode?: TenantMode | undefined;
  readonly cluster?: string | undefined;
  /** The id of a cluster that is being drained. A tenant that is elsewhere by now stays there. */
  readonly leaving?: string;
}

export const MOVE = operationKind<MoveInput, unknown>('move', { exclusive: true });
