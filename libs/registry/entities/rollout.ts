import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import type { Actor } from '../actor.ts';
import { Fleet } from './fleet.ts';
import type { OperationError } from './operation.ts';
import { Tenant } from './tenant.ts';

export const ROLLOUT_KINDS = ['deploy', 'rollback', 'upgrade'] as const;
export const ROLLOUT_STATUSES = ['running', 'paused', 'succeeded', 'partial', 'failed', 'cancelled'] as const;
export const ROLLOUT_TENANT_STATUSES = ['pending', 'running', 'succeeded', 'failed', 'skipped'] as const;

export type RolloutStatus = (typeof ROLLOUT_STATUSES)[number];
export type RolloutTenantStatus = (typeof ROLLOUT_TENANT_STATUSES)[number];

/** A change that goes from tenant to tenant: a version of a fleet's schema, or a format of Terrace's own tables. */
@Entity('rollouts')
@Index('rollouts_fleet', ['fleet', 'position'])
export class Rollout {
  @PrimaryColumn('uuid')
  id!: string;

  @Column({ type: 'bigint', generated: 'identity', generatedIdentity: 'ALWAYS' })
  position!: string;

  /** Null for an upgrade, which is for all tenants. */
  @Column({ type: 'text', collation: 'C', nullable: true })
  @ForeignKey(() => Fleet, { onDelete: 'CASCADE' })
  fleet!: string | null;

  @Column('text')
  kind!: (typeof ROLLOUT_KINDS)[number];

  /** The fleet's version, or the format, that it makes. */
  @Column('integer')
  version!: number;

  /** The version that a deploy follows, or that a rollback brings back. */
  @Column('integer')
  baseVersion!: number;

  @Column('text', { nullable: true })
  schemaHash!: string | null;

  @Column('text', { array: true })
  allow!: string[];

  @Column('integer')
  concurrency!: number;

  @Column('integer')
  maxFailures!: number;

  @Column('text')
  status!: RolloutStatus;

  /** The operation that is working on it. After a pause, that one lasts until the tenants in hand are done. */
  @Column('uuid', { nullable: true })
  operationId!: string | null;

  @Column('jsonb')
  actor!: Actor;

  @Column('timestamptz', { default: () => 'now()' })
  createdAt!: Date;

  @Column('timestamptz', { nullable: true })
  finishedAt!: Date | null;
}

@Entity('rollout_tenants')
export class RolloutTenant {
  @PrimaryColumn('uuid')
  @ForeignKey(() => Rollout, { onDelete: 'CASCADE' })
  rolloutId!: string;

  @PrimaryColumn('uuid')
  @ForeignKey(() => Tenant, { onDelete: 'CASCADE' })
  @Index('rollout_tenants_tenant')
  tenantId!: string;

  /** From 1. */
  @Column('integer')
  wave!: number;

  @Column('text', { default: 'pending' })
  status!: RolloutTenantStatus;

  @Column('json', { nullable: true })
  error!: OperationError | null;

  @Column('integer', { nullable: true })
  durationMs!: number | null;
}
