import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Tier } from '#tiers';

/** Read it with `readTier`, which fills in what the row leaves unsaid. */
@Entity('tiers')
export class TierRow {
  @PrimaryColumn({ type: 'text' })
  name!: string;

  @Column('text', { default: '' })
  description!: string;

  @Column('jsonb', { default: {} })
  features!: Partial<Tier['features']>;

  @Column('jsonb', { default: {} })
  limits!: Partial<Tier['limits']>;

  /** The registry's revision when it last changed. */
  @Column('bigint', { default: 0 })
  revision!: string;

  @Column('timestamptz', { default: () => 'now()' })
  createdAt!: Date;
}
