import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { findTenant, readSchemaSource, type TenantEntry } from '#directory';
import { Host } from '#host';
import { withDatabase } from '#postgres';
import { Problem } from '#problem';
import { statementCacheStats } from '#query';
import { compileStored, EMPTY_SCHEMA, type Schema } from '#schema';
import { parseSettings } from '#settings';
import type { Queryable } from '#sql';
import { OLDEST_FORMAT, readState, SYSTEM_FORMAT, type TenantState } from '#system-tables';
import { reportCache } from '#telemetry';
import { readTier, type Tier } from '#tiers';
import type { Tenant } from './tenant.ts';

const MAX_CACHED_HOMES = 1000;
const MAX_CACHED_SCHEMAS = 500;
const MAX_CACHED_TIERS = 1000;

@Injectable()
export class TenantLoader {
  readonly #schemas = new LRUCache<string, Schema>({
    max: MAX_CACHED_SCHEMAS,
    ignoreFetchAbort: true,
    fetchMethod: async (hash) => {
      const { source, functions } = await readSchemaSource(this.host.registry, hash);
      return compileStored(source, functions);
    },
  });
  readonly #tiers = new LRUCache<string, Tier, TenantEntry['tier']>({
    max: MAX_CACHED_TIERS,
    memoMethod: (_key, _stale, { context }) => readTier(context),
  });
  readonly #urls = new LRUCache<string, string, TenantEntry>({
    max: MAX_CACHED_HOMES,
    memoMethod: (_key, _stale, { context }) => this.#urlOf(context),
  });
  readonly #homes = new LRUCache<string, Queryable>({
    max: MAX_CACHED_HOMES,
    memoMethod: (url) => this.host.connections.database(url),
  });

  readonly #schemaUse = { lookups: 0, misses: 0 };

  constructor(private readonly host: Host) {
    reportCache(host.metrics, 'schemas', () => ({ entries: this.#schemas.size, ...this.#schemaUse }));
    reportCache(host.metrics, 'statements', statementCacheStats);
  }

  /** A returned problem holds until the tenant changes, and can be cached. A thrown one may pass. */
  async load(slug: string): Promise<Tenant | Problem> {
    const entry = await findTenant(this.host.registry, slug);
    if (entry?.status !== 'active') return refusal(slug, entry);
    const way = JSON.stringify([entry.address, entry.database, entry.login, entry.sealedPassword]);
    const url = this.#urls.memo(way, { context: entry });
    const store = { database: this.host.connections.database(url, entry.id), namespace: entry.namespace };
    let state: TenantState;
    try {
      state = await readState(store);
    } catch (error) {
      // The tenant may have moved between the two reads.
      if ((await findTenant(this.host.registry, slug))?.namespace === entry.namespace) throw error;
      return this.load(slug);
    }
    if (state.format > SYSTEM_FORMAT) {
      return new Problem('unavailable', `The tenant ${slug} was upgraded by a newer Terrace. Upgrade this runtime.`);
    }
    if (state.format < OLDEST_FORMAT) {
      return new Problem('unavailable', `The tables of ${slug} are too old for this runtime. Upgrade the tenant.`);
    }
    return {
      id: entry.id,
      slug,
      version: state.version,
      schema: state.schemaHash === null ? EMPTY_SCHEMA : await this.#schemaOf(state.schemaHash),
      settings: parseSettings(entry.settings),
      tier: this.#tiers.memo(`${entry.tier.name} ${entry.tier.revision}`, { context: entry.tier }),
      storageBytes: entry.storageBytes,
      store,
      home: this.#homes.memo(url),
      serviceKeys: new Map(entry.keys.map((key) => [key.hash, key])),
      cursorKey: Buffer.concat(this.host.vault.accepted(`cursor:${entry.id}`)),
    };
  }

  #schemaOf(hash: string): Promise<Schema> {
    this.#schemaUse.lookups++;
    if (!this.#schemas.has(hash)) this.#schemaUse.misses++;
    return this.#schemas.forceFetch(hash);
  }

  #urlOf({ address, database, login, sealedPassword }: TenantEntry): string {
    const { config, vault } = this.host;
    const password = vault.open(sealedPassword, `login:${login}`);
    return withDatabase(address ?? config.databaseUrl, { database, login, password });
  }
}

function refusal(slug: string, entry: TenantEntry | undefined): Problem {
  if (entry?.status === 'suspended') return new Problem('tenant_suspended', `The tenant ${slug} is suspended.`);
  if (entry?.status === 'provisioning') {
    return new Problem('unavailable', `The tenant ${slug} is being set up. Try again shortly.`);
  }
  return new Problem('tenant_not_found', `There is no tenant ${slug}.`);
}
