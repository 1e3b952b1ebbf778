import { Injectable } from '@nestjs/common';
import { checkClaims } from '#identity';
import type { Tenant } from '#registry';
import { EMPTY_SCHEMA } from '#schema';
import { readState } from '#system-tables';
import { isJsonObject, memberOf, parseJson } from '#values';
import type { AnyCall } from '../api/endpoint.ts';
import { SchemaSources } from '../deployments/schema-sources.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';

@Injectable()
export class Claims {
  constructor(
    private readonly sources: SchemaSources,
    private readonly stores: TenantStores,
  ) {}

  /** The claims in a request's body, checked against the deployed schema, as JSON text with every digit. */
  async of({ bodyText, tenant }: AnyCall & { readonly tenant: Tenant }): Promise<string | undefined> {
    const body = parseJson(bodyText || '{}');
    const claims = isJsonObject(body) ? memberOf(body, 'claims') : undefined;
    if (!isJsonObject(claims)) return undefined;
    const { schemaHash } = await readState(this.stores.rows(tenant));
    return checkClaims(schemaHash === null ? EMPTY_SCHEMA : await this.sources.schema(schemaHash), claims);
  }
}
