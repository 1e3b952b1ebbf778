import { Column, Entity, PrimaryColumn } from 'typeorm';

/** Shared by all tenants on that schema. */
@Entity('schema_sources')
export class SchemaSource {
  @PrimaryColumn('text')
  hash!: string;

  @Column('text')
  source!: string;

  @Column('text', { nullable: true })
  functions!: string | null;
}
