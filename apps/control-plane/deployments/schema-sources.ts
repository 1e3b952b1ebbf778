import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Warning } from '#migrate';
import { Registry, SchemaSource } from '#registry';
import { checkSchema, compileStored, EMPTY_SCHEMA, invalidSchema, type Schema } from '#schema';

/** The characters of source whose compiled schemas are kept. */
const CACHED_SOURCE = 8_000_000;

interface Checked {
  readonly schema: Schema;
  readonly warnings: readonly Warning[];
}

/** Every schema that was ever deployed. One hash gives one Schema object, so that tenants share their plans. */
@Injectable()
export class SchemaSources {
  private readonly compiled = new LRUCache<string, Schema>({
    maxSize: CACHED_SOURCE,
    ignoreFetchAbort: true,
    fetchMethod: async (hash, _stale, { options }) => {
      const { source, functions } = await this.texts(hash);
      options.size = sizeOf(source, functions);
      return compileStored(source, functions);
    },
  });

  /** By the text itself: a script that sets up customers sends the same one again and again. */
  private readonly checked = new LRUCache<string, Checked>({
    maxSize: CACHED_SOURCE / 4,
    sizeCalculation: (_checked, source) => source.length + 1,
    memoMethod: (source) => check(source),
  });

  constructor(private readonly registry: Registry) {}

  /** Throws a 422 that lists every error. `functions` is only carried along: `Releases` checks it. */
  check(source: string, functions?: string): Checked {
    const { schema, warnings } = functions === undefined ? this.checked.memo(source) : check(source, functions);
    if (!this.compiled.has(schema.hash)) this.compiled.set(schema.hash, schema, { size: sizeOf(source, functions) });
    return { schema: this.compiled.get(schema.hash) ?? schema, warnings };
  }

  async save({ hash, functions }: Schema, source: string): Promise<void> {
    await this.registry.query({
      text: `INSERT INTO terrace.schema_sources (hash, source, functions) VALUES ($1, $2, $3)
             ON CONFLICT DO NOTHING`,
      values: [hash, source, functions],
      prepare: true,
    });
  }

  async texts(hash: string): Promise<Pick<SchemaSource, 'source' | 'functions'>> {
    const { source, functions } = await this.registry.entities.findOneByOrFail(SchemaSource, { hash });
    return { source, functions };
  }

  schema(hash: string): Promise<Schema> {
    return this.compiled.forceFetch(hash);
  }

  /** For the hash in a tenant's state, which is null before its first deploy. */
  schemaOrEmpty(hash: string | null): Promise<Schema> {
    return hash === null ? Promise.resolve(EMPTY_SCHEMA) : this.schema(hash);
  }
}

function sizeOf(source: string, functions: string | null | undefined): number {
  return 1 + source.length + (functions?.length ?? 0);
}

function check(source: string, functions?: string): Checked {
  const { schema, diagnostics } = checkSchema(source, functions);
  if (!schema) throw invalidSchema(diagnostics);
  return { schema, warnings: diagnostics.map(({ code, message, line, column }) => ({ code, message, line, column })) };
}
