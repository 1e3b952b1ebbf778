import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { Tenant } from './tenant.ts';

/** Both ends of a tenant's audit chain, kept away from the chain itself. */
@Entity('audit_anchors')
export class AuditAnchor {
  @PrimaryColumn('uuid')
  @ForeignKey(() => Tenant, { onDelete: 'CASCADE' })
  tenantId!: string;

  /** Sealed, so that it can be neither read nor forged without `TERRACE_SECRET`. */
  @Column('text')
  anchor!: string;

  /** When the daily sweep last marked the tenant. */
  @Column('timestamptz', { default: () => 'now()' })
  @Index('audit_anchors_swept_at')
  sweptAt!: Date;
}

/** A tenant that was written to since its log was last sealed. */
@Entity('audit_marks')
export class AuditMark {
  @PrimaryColumn('uuid')
  tenantId!: string;

  /** Grows with every mark, so that a sealer can tell whether one arrived while it worked. */
  @Column('integer', { default: 1 })
  count!: number;

  @Column('timestamptz', { default: () => 'now()' })
  dueAt!: Date;
}
