import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { Tenant } from './tenant.ts';

@Entity('service_keys')
export class ServiceKey {
  @PrimaryColumn('uuid')
  id!: string;

  @Column('uuid')
  @ForeignKey(() => Tenant, { onDelete: 'CASCADE' })
  @Index('service_keys_tenant')
  tenantId!: string;

  @Column('text')
  name!: string;

  @Column('text', { unique: true })
  hash!: string;

  /** The key's first characters, to tell keys apart by. */
  @Column('text')
  prefix!: string;

  @Column('timestamptz', { default: () => 'now()' })
  createdAt!: Date;

  @Column('timestamptz', { nullable: true })
  expiresAt!: Date | null;

  @Column('timestamptz', { nullable: true })
  revokedAt!: Date | null;
}
