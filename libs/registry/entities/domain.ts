import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { Tenant } from './tenant.ts';

/** A tenant's claim to a host name. */
@Entity('domains')
export class Domain {
  @PrimaryColumn('uuid')
  @ForeignKey(() => Tenant, { onDelete: 'CASCADE' })
  tenantId!: string;

  /** In lower case ASCII, with no final dot. */
  @PrimaryColumn({ type: 'text', collation: 'C' })
  @Index('domains_verified', { unique: true, where: 'verified_at IS NOT NULL' })
  name!: string;

  /** Made anew for each claim, so that a record left in DNS proves nothing for a later one. */
  @Column('text')
  token!: string;

  @Column('timestamptz', { default: () => 'now()' })
  createdAt!: Date;

  @Column('timestamptz', { nullable: true })
  verifiedAt!: Date | null;
}
