import type { MigrationInterface, QueryRunner } from 'typeorm';

const CLUSTER_TABLES = `
  ALTER TABLE terrace.clusters
    ADD login          text,
    ADD password       text,
    ADD pooler_address text,
    ADD capacity       integer,
    ADD status         text NOT NULL DEFAULT 'open',
    ADD reachable      boolean NOT NULL DEFAULT true,
    ADD drain_id       uuid,
    ADD created_at     timestamptz NOT NULL DEFAULT now();
  CREATE INDEX tenants_cluster ON terrace.tenants (cluster_id);

  CREATE TABLE terrace.move_copies (
    namespace     text PRIMARY KEY,
    tenant_id     uuid NOT NULL,
    stage         text NOT NULL,
    mode          text NOT NULL,
    cluster_id    uuid NOT NULL REFERENCES terrace.clusters,
    database_name text NOT NULL,
    login         text NOT NULL,
    password      text NOT NULL,
    operation_id  uuid NOT NULL,
    report        json
  );`;

export class Clusters implements MigrationInterface {
  readonly name = 'Clusters1797760400000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(CLUSTER_TABLES);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('This migration cannot be undone: it holds the only way into other clusters.'));
  }
}
