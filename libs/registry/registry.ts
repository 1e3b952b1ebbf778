import { hash } from 'node:crypto';
import pg from 'pg';
import { DataSource, type EntityManager } from 'typeorm';
import type { Queryable, Statement } from '#sql';
import { isTracing } from '#telemetry';
import { Account } from './entities/account.ts';
import { Activity } from './entities/activity.ts';
import { AuditAnchor, AuditMark } from './entities/audit-anchor.ts';
import { Backup, BackupSchedule } from './entities/backup.ts';
import { Cluster } from './entities/cluster.ts';
import { Domain } from './entities/domain.ts';
import { Fleet } from './entities/fleet.ts';
import { Installation } from './entities/installation.ts';
import { Invitation } from './entities/invitation.ts';
import { Membership } from './entities/membership.ts';
import { MoveCopy } from './entities/move-copy.ts';
import { Operation } from './entities/operation.ts';
import { Rollout, RolloutTenant } from './entities/rollout.ts';
import { SchemaSource } from './entities/schema-source.ts';
import { ServiceKey } from './entities/service-key.ts';
import { Tenant } from './entities/tenant.ts';
import { TierRow } from './entities/tier.ts';
import { appliedMigrations, migrate, REGISTRY_SCHEMA } from './migrate.ts';
import { Backups } from './migrations/backups.ts';
import { Clusters } from './migrations/clusters.ts';
import { Files } from './migrations/files.ts';
import { Format } from './migrations/format.ts';
import { Functions } from './migrations/functions.ts';
import { Initial } from './migrations/initial/index.ts';
import { Jobs } from './migrations/jobs.ts';
import { Origins } from './migrations/origins.ts';
import { Tiers } from './migrations/tiers.ts';
import { Unfinished } from './migrations/unfinished.ts';
import { PostgresNaming } from './naming.ts';
import { querySpans } from './query-spans.ts';

const ENTITIES = [
  Account,
  Activity,
  AuditAnchor,
  AuditMark,
  Backup,
  BackupSchedule,
  Cluster,
  Domain,
  Fleet,
  Installation,
  Invitation,
  Membership,
  MoveCopy,
  Operation,
  Rollout,
  RolloutTenant,
  SchemaSource,
  ServiceKey,
  Tenant,
  TierRow,
];
const MIGRATIONS = [Initial, Functions, Jobs, Tiers, Clusters, Backups, Origins, Files, Format, Unfinished];
const POOL_SIZE = 4;
const CONNECT_TIMEOUT_MS = 30_000;

/** Entities and plain SQL, on the pool or in one transaction. */
export class RegistrySession implements Queryable {
  constructor(readonly entities: EntityManager) {}

  async query<Row>({ text, values = [], prepare }: Statement): Promise<Row[]> {
    const runner = this.entities.queryRunner ?? this.entities.dataSource.createQueryRunner();
    try {
      // TypeORM cannot name a statement, but it alone makes spans, and refuses a runner that has lost its connection.
      if (prepare && !isTracing() && !runner.isReleased) {
        const client = (await runner.connect()) as pg.PoolClient;
        return (await client.query({ name: hash('sha256', text, 'base64url'), text, values: [...values] }))
          .rows as Row[];
      }
      const result = await runner.query(text, [...values], true);
      return result.records as Row[];
    } finally {
      if (runner !== this.entities.queryRunner) await runner.release();
    }
  }
}

export class Registry extends RegistrySession {
  /** Connects, and applies the migrations that are missing. */
  static async open(url: string): Promise<Registry> {
    const source = await new DataSource({
      type: 'postgres',
      driver: pg,
      url,
      schema: REGISTRY_SCHEMA,
      applicationName: 'terrace-registry',
      poolSize: POOL_SIZE,
      connectTimeoutMS: CONNECT_TIMEOUT_MS,
      installExtensions: false,
      namingStrategy: new PostgresNaming(),
      entities: ENTITIES,
      migrations: MIGRATIONS,
    }).initialize();
    try {
      await migrate(source);
    } catch (error) {
      await source.destroy();
      throw error;
    }
    if (isTracing()) source.subscribers.push(querySpans());
    return new Registry(source.manager);
  }

  /** The migrations that the registry has had, those that it lacks, and those that only a newer Terrace knows. */
  static async compare(registry: Queryable): Promise<Record<'applied' | 'missing' | 'unknown', readonly string[]>> {
    const applied = await appliedMigrations(registry);
    const known: readonly string[] = MIGRATIONS.map((Migration) => new Migration().name);
    return {
      applied,
      missing: known.filter((name) => !applied.includes(name)),
      unknown: applied.filter((name) => !known.includes(name)),
    };
  }

  /** `work` must use only the session that it is given: the pool is small, and waiting for more of it can deadlock. */
  transaction<Result>(work: (session: RegistrySession) => Promise<Result>): Promise<Result> {
    return this.entities.transaction((manager) => work(new RegistrySession(manager)));
  }

  close(): Promise<void> {
    return this.entities.dataSource.destroy();
  }
}
