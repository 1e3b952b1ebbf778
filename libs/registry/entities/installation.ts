import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { TenantSettings } from '#settings';

/** Exactly one row. */
@Entity('installation')
export class Installation {
  /** Part of every database and login name, so that two installations can share a server. */
  @PrimaryColumn('text')
  id!: string;

  /** Sealed at the first start. If it does not open, neither will any other secret. */
  @Column('text', { nullable: true })
  secretCheck!: string | null;

  /** Of accounts' access tokens. Null until they are first rotated. */
  @Column('jsonb', { nullable: true })
  signingKeys!: TenantSettings['signingKeys'] | null;
}
