import { MigrationExecutor, type DataSource } from 'typeorm';
import type { Queryable } from '#sql';

export const REGISTRY_SCHEMA = 'terrace';

/** Brings the registry up to date in one transaction. Processes that start together take turns. */
export async function migrate(source: DataSource): Promise<void> {
  await source.transaction(async (manager) => {
    await manager.query(`SELECT pg_advisory_xact_lock(hashtext('terrace.migrations'))`);
    await manager.query(`CREATE SCHEMA IF NOT EXISTS ${REGISTRY_SCHEMA}`);
    const executor = new MigrationExecutor(source, manager.queryRunner);
    const known = new Set(source.migrations.map(({ name }) => name));
    const unknown = (await executor.getExecutedMigrations()).find(({ name }) => !known.has(name));
    if (unknown) {
      throw new Error(
        `The registry was upgraded by a newer Terrace (migration ${unknown.name}). Upgrade this process to use it.`,
      );
    }
    await executor.executePendingMigrations();
  });
}

/** The names of the migrations that have run, found without changing anything. */
export async function appliedMigrations(registry: Queryable): Promise<string[]> {
  const table = `${REGISTRY_SCHEMA}.migrations`;
  const found = await registry.query({ text: 'SELECT WHERE to_regclass($1) IS NOT NULL', values: [table] });
  if (found.length === 0) return [];
  return (await registry.query<{ name: string }>({ text: `SELECT name FROM ${table}` })).map(({ name }) => name);
}
