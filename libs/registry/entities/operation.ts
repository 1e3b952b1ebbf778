import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import type { ProblemCode, ProblemItem } from '#problem';
import type { Actor } from '../actor.ts';

export const OPERATION_STATUSES = ['queued', 'running', 'succeeded', 'failed'] as const;

export type OperationStatus = (typeof OPERATION_STATUSES)[number];

export interface Progress {
  readonly message: string;
  readonly done?: number;
  readonly total?: number;
}

export interface OperationError {
  readonly code: ProblemCode;
  readonly detail: string;
  readonly errors?: readonly ProblemItem[];
  readonly extensions?: Readonly<Record<string, unknown>>;
}

/** Long work. This row is the truth about it; a job in the queue is only a prompt to look here. */
@Entity('operations')
@Index('operations_tenant', ['tenantId', 'position'])
@Index('operations_exclusive', ['tenantId'], { unique: true, where: "exclusive AND status = 'running'" })
@Index('operations_unfinished', ['tenantId', 'position'], { where: 'finished_at IS NULL' })
export class Operation {
  @PrimaryColumn('uuid')
  id!: string;

  /** The order of arrival. */
  @Column({ type: 'bigint', generated: 'identity', generatedIdentity: 'ALWAYS', unique: true })
  position!: string;

  @Column('text')
  kind!: string;

  /** No foreign key: a purge outlives its tenant. Null for work on many tenants. */
  @Column('uuid', { nullable: true })
  tenantId!: string | null;

  @Column('uuid', { nullable: true })
  fleetId!: string | null;

  @Column('boolean')
  exclusive!: boolean;

  @Column('text', { default: 'queued' })
  status!: OperationStatus;

  @Column('jsonb')
  actor!: Actor;

  /** Of the request that began it, for its logs and its trace. */
  @Column('text', { nullable: true })
  requestId!: string | null;

  @Column('text', { nullable: true })
  traceparent!: string | null;

  /** Cleared when the operation finishes. */
  @Column('json', { nullable: true, select: false })
  input!: unknown;

  @Column('json', { nullable: true })
  progress!: Progress | null;

  @Column('json', { nullable: true })
  result!: unknown;

  @Column('json', { nullable: true })
  error!: OperationError | null;

  /** Only the worker that made the latest attempt may write to the row. */
  @Column('integer', { default: 0 })
  attempts!: number;

  /** When a worker may next take it: the end of a lease, or of the pause before a retry. */
  @Column('timestamptz', { default: () => 'now()' })
  availableAt!: Date;

  @Column('timestamptz', { default: () => 'now()' })
  createdAt!: Date;

  @Column('timestamptz', { nullable: true })
  startedAt!: Date | null;

  @Column('timestamptz', { nullable: true })
  finishedAt!: Date | null;
}
