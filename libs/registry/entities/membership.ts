import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { Account } from './account.ts';
import { Tenant } from './tenant.ts';

/** Weakest first. Each role may do all that those before it may. */
export const MEMBER_ROLES = ['viewer', 'admin', 'owner'] as const;

export type MemberRole = (typeof MEMBER_ROLES)[number];

@Entity('memberships')
export class Membership {
  @PrimaryColumn('uuid')
  @ForeignKey(() => Tenant, { onDelete: 'CASCADE' })
  tenantId!: string;

  @PrimaryColumn('text')
  @ForeignKey(() => Account, { onDelete: 'CASCADE' })
  @Index('memberships_account')
  accountId!: string;

  @Column('text')
  role!: MemberRole;

  @Column('timestamptz', { default: () => 'now()' })
  createdAt!: Date;
}
