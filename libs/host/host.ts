import type { Registry } from 'prom-client';
import type { Config } from '#config';
import { Connections } from '#postgres';
import { Vault } from '#secrets';
import type { Database } from '#sql';
import { openStorage, type ObjectStore } from '#storage';
import { createLogger, createMetrics, type Logger } from '#telemetry';
import { reportConnections } from './connection-metrics.ts';
import { LongTransactions } from './long-transactions.ts';

/** What all the servers and workers in one process share. */
export class Host {
  readonly config: Config;
  readonly logger: Logger;
  readonly vault: Vault;
  readonly metrics: Registry;
  readonly connections: Connections;
  readonly longTransactions: LongTransactions;
  /** The database that `DATABASE_URL` names. */
  readonly registry: Database;
  /** Where files and backups are kept. */
  readonly storage: ObjectStore;

  constructor(config: Config) {
    this.config = config;
    this.logger = createLogger(config.logLevel, config.tracing !== undefined);
    this.vault = new Vault(config.secret, config.fallbackSecret);
    this.metrics = createMetrics();
    this.connections = new Connections({ max: config.maxConnections });
    this.longTransactions = new LongTransactions(config.maxConnections);
    this.registry = this.connections.database(config.databaseUrl);
    this.storage = openStorage(config);
    reportConnections(this.metrics, this.connections);
  }

  /** Call it after everything that uses the host has closed. */
  async close(): Promise<void> {
    await this.connections.close();
  }
}
