import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { Account } from './account.ts';

/** Tenants that share one schema. */
@Entity('fleets')
export class Fleet {
  @PrimaryColumn({ type: 'text', collation: 'C' })
  name!: string;

  /** A name can be used again once its fleet is deleted. This cannot. */
  @Column('uuid')
  id!: string;

  /** Null for the operator's. */
  @Column('text', { nullable: true })
  @ForeignKey(() => Account, { onDelete: 'SET NULL' })
  ownerId!: string | null;

  /** What a new member starts on; 0 until a rollout has come to its end. */
  @Column('integer', { default: 0 })
  version!: number;

  @Column('timestamptz', { default: () => 'now()' })
  createdAt!: Date;
}
