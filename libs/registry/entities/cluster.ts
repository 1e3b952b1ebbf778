import { Column, Entity, PrimaryColumn } from 'typeorm';

export const DEFAULT_CLUSTER = 'default';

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

  /** The sealed password of the login that the cluster's schema-mode tenants share. */
  @Column('text', { nullable: true })
  sharedPassword!: string | null;

  /** Whether their database and login have been made. */
  @Column('boolean', { default: false })
  sharedReady!: boolean;
}
