import { Column, Entity, PrimaryColumn, VirtualColumn } from 'typeorm';

export const DEFAULT_CLUSTER = 'default';

/** `closed` takes a tenant only when it is named, and `draining` takes none. */
export const CLUSTER_STATUSES = ['open', 'closed', 'draining'] as const;

export type ClusterStatus = (typeof CLUSTER_STATUSES)[number];

/** A PostgreSQL server that holds tenants. */
@Entity('clusters')
export class Cluster {
  @PrimaryColumn('uuid')
  id!: string;

  @Column('text', { unique: true })
  name!: string;

  /** A URL without credentials; null for the server of `DATABASE_URL`. */
  @Column('text', { nullable: true })
  address!: string | null;

  /** With `password`, set whenever `address` is. */
  @Column('text', { nullable: true })
  login!: string | null;

  /** Sealed for `cluster:<id>`. */
  @Column('text', { nullable: true })
  password!: string | null;

  /** Where runtimes connect instead. */
  @Column('text', { nullable: true })
  poolerAddress!: string | null;

  /** In tenants. Null is no limit. */
  @Column('integer', { nullable: true })
  capacity!: number | null;

  @Column('text', { default: 'open' })
  status!: ClusterStatus;

  /** When it was last asked. */
  @Column('boolean', { default: true })
  reachable!: boolean;

  /** The operation that is draining it. Clearing this stops that. */
  @Column('uuid', { nullable: true })
  drainId!: string | null;

  /** The sealed password of the login that the cluster's schema-mode tenants share. */
  @Column('text', { nullable: true })
  sharedPassword!: string | null;

  /** Whether their database and login have been made. */
  @Column('boolean', { default: false })
  sharedReady!: boolean;

  @Column('timestamptz', { default: () => 'now()' })
  createdAt!: Date;
}

export type ClusterAccess = Pick<Cluster, 'id' | 'name' | 'address' | 'login' | 'password' | 'poolerAddress'>;

/** The way into the cluster of a row's `cluster_id`. It is read with the row, so no process has a cache to go stale. */
export function ClusterOfRow(): PropertyDecorator {
  return VirtualColumn('json', {
    query: (row) =>
      `SELECT json_build_object('id', c.id, 'name', c.name, 'address', c.address, 'login', c.login,
                                'password', c.password, 'poolerAddress', c.pooler_address)
         FROM terrace.clusters c WHERE c.id = ${row}.cluster_id`,
  });
}
