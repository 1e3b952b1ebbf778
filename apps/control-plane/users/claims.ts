import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { readSchemaSource } from '#directory';
import { Host } from '#host';
import { checkClaims } from '#identity';
import type { Tenant } from '#registry';
import { compileSchema, EMPTY_SCHEMA, type Schema } from '#schema';
import { readState } from '#system-tables';
import { isJsonObject, memberOf, parseJson } from '#values';
import type { AnyCall } from '../api/endpoint.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';

/** Enough that importing users does not compile a schema for each. */
const CACHED_SCHEMAS = 20;

@Injectable()
export class Claims {
  readonly #schemas = new LRUCache<string, Schema>({
    max: CACHED_SCHEMAS,
    ignoreFetchAbort: true,
    fetchMethod: async (hash) => compileSchema(await readSchemaSource(this.host.registry, hash)),
  });

  constructor(
    private readonly host: Host,
    private readonly stores: TenantStores,
  ) {}

  /** The claims in a request's body, checked against the deployed schema, as JSON text with every digit. */
  async of({ bodyText, tenant }: AnyCall & { readonly tenant: Tenant }): Promise<string | undefined> {
    const body = parseJson(bodyText || '{}');
    const claims = isJsonObject(body) ? memberOf(body, 'claims') : undefined;
    if (!isJsonObject(claims)) return undefined;
    const { schemaHash } = await readState(this.stores.rows(tenant));
    return checkClaims(schemaHash === null ? EMPTY_SCHEMA : await this.#schemas.forceFetch(schemaHash), claims);
  }
}
