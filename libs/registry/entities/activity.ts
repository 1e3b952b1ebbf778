import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import type { Actor } from '../actor.ts';

/** A change made through the control plane. */
@Entity('activity')
@Index('activity_tenant', ['tenantId', 'id'])
@Index('activity_actor', ['actorId', 'id'])
export class Activity {
  @PrimaryGeneratedColumn('identity', { type: 'bigint', generatedIdentity: 'ALWAYS' })
  id!: string;

  @Column('timestamptz', { default: () => 'now()' })
  at!: Date;

  /** No foreign key: the record outlives the tenant. */
  @Column('uuid', { nullable: true })
  tenantId!: string | null;

  /** The route, such as `POST /v1/tenants/{slug}/keys`. */
  @Column('text')
  action!: string;

  @Column('text')
  actorType!: Actor['type'];

  @Column('text', { nullable: true })
  actorId!: string | null;

  /** The request's parameters and body, with secrets redacted. */
  @Column('json')
  input!: unknown;

  /** The id of what was made or started, where the answer had one. */
  @Column('text', { nullable: true })
  resultId!: string | null;

  /** The HTTP status; null while the request runs, or if the process died first. */
  @Column('integer', { nullable: true })
  status!: number | null;

  @Column('text')
  requestId!: string;

  @Column('text')
  address!: string;
}
