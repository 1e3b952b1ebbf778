import { Column, Entity, ForeignKey, PrimaryColumn, Unique } from 'typeorm';
import { Account } from './account.ts';
import type { MemberRole } from './membership.ts';
import { Tenant } from './tenant.ts';

@Entity('invitations')
@Unique(['tenantId', 'email'])
export class Invitation {
  @PrimaryColumn('uuid')
  id!: string;

  @Column('uuid')
  @ForeignKey(() => Tenant, { onDelete: 'CASCADE' })
  tenantId!: string;

  @Column('text')
  email!: string;

  @Column('text')
  role!: MemberRole;

  /** Of the mailed token. */
  @Column('text', { unique: true })
  hash!: string;

  /** Null for the operator token. */
  @Column('text', { nullable: true })
  @ForeignKey(() => Account, { onDelete: 'CASCADE' })
  invitedBy!: string | null;

  @Column('timestamptz')
  createdAt!: Date;

  @Column('timestamptz')
  expiresAt!: Date;
}
