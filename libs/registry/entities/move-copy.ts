import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { Cluster, ClusterOfRow, type ClusterAccess } from './cluster.ts';
import type { TenantMode } from './tenant.ts';

/**
 * - `arriving`: a move is filling it. Only from this stage can it become the tenant's home.
 * - `abandoned`: that move has failed, and the tenant's home may still be fenced.
 * - `replaced`: it was the tenant's home until a move that has yet to tidy up.
 * - `discarded`: nothing is left to do but to drop it.
 */
export type CopyStage = 'arriving' | 'abandoned' | 'replaced' | 'discarded';

/** A place that has some of a tenant's data and is not its home. The row is made before it, and deleted after it. */
@Entity('move_copies')
export class MoveCopy {
  @PrimaryColumn('text')
  namespace!: string;

  /** No foreign key: the copies of a purged tenant must still be dropped. */
  @Column('uuid')
  tenantId!: string;

  @Column('text')
  stage!: CopyStage;

  @Column('text')
  mode!: TenantMode;

  @Column('uuid')
  @ForeignKey(() => Cluster)
  clusterId!: string;

  @ClusterOfRow()
  cluster!: ClusterAccess;

  @Column('text')
  databaseName!: string;

  @Column('text')
  login!: string;

  /** Sealed for `login:<login>`. */
  @Column('text')
  password!: string;

  /** The move that left it. */
  @Column('uuid')
  operationId!: string;

  /** What that move found, once it has switched, for the attempt that ends it after a crash. */
  @Column('json', { nullable: true })
  report!: object | null;
}
