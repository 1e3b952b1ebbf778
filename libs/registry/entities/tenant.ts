import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { Cluster, ClusterOfRow, type ClusterAccess } from './cluster.ts';
import { Fleet } from './fleet.ts';
import { TierRow } from './tier.ts';

export const TENANT_MODES = ['schema', 'database'] as const;
export const TENANT_STATUSES = ['provisioning', 'active', 'suspended', 'deleting', 'failed'] as const;

export type TenantMode = (typeof TENANT_MODES)[number];
export type TenantStatus = (typeof TENANT_STATUSES)[number];

@Entity('tenants')
export class Tenant {
  @PrimaryColumn('uuid')
  id!: string;

  @Column({ type: 'text', unique: true, collation: 'C' })
  slug!: string;

  @Column('text')
  name!: string;

  @Column('text')
  mode!: TenantMode;

  @Column('text')
  status!: TenantStatus;

  @Column('text')
  @ForeignKey(() => TierRow)
  tier!: string;

  /** The deployed version; 0 before the first deployment. */
  @Column('integer', { default: 0 })
  version!: number;

  /** Of Terrace's own tables. It is never ahead of the tenant's state row, which is the authority. */
  @Column('integer', { default: 1 })
  format!: number;

  @Column({ type: 'text', collation: 'C', nullable: true })
  @ForeignKey(() => Fleet, { onDelete: 'SET NULL' })
  @Index('tenants_fleet', { where: 'fleet IS NOT NULL' })
  fleet!: string | null;

  /** The last of its fleet's versions that it is known to have reached. Null until it has the fleet's schema. */
  @Column('integer', { nullable: true })
  fleetVersion!: number | null;

  @Column('timestamptz', { nullable: true })
  fleetJoinedAt!: Date | null;

  @Column('jsonb', { default: {} })
  settings!: object;

  @Column('uuid')
  @ForeignKey(() => Cluster)
  @Index('tenants_cluster')
  clusterId!: string;

  @ClusterOfRow()
  cluster!: ClusterAccess;

  @Column('text')
  databaseName!: string;

  @Column('text')
  namespace!: string;

  @Column('text')
  login!: string;

  /** Sealed for `login:<login>`. */
  @Column('text')
  password!: string;

  /** The registry's revision when something that runtimes cache last changed. */
  @Column('bigint', { default: 0 })
  @Index('tenants_revision')
  revision!: string;

  /** Null until the tenant's tables exist. */
  @Column('timestamptz', { nullable: true })
  provisionedAt!: Date | null;

  /** Outlasts a deletion, so that deleting and restoring is no way out of a suspension. */
  @Column('text', { nullable: true })
  suspendedBy!: 'owner' | 'operator' | null;

  /** Set while the status is `deleting`. From that moment on the tenant cannot be restored. */
  @Column('timestamptz', { nullable: true })
  @Index('tenants_purge_at', { where: 'purge_at IS NOT NULL' })
  purgeAt!: Date | null;

  @Column('timestamptz', { default: () => 'now()' })
  createdAt!: Date;
}
