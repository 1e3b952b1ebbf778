import { Injectable } from '@nestjs/common';
import { checkClaims } from '#identity';
import { isJsonObject, memberOf, parseJson } from '#values';
import { DeployedSchemas } from '../access/deployed-schemas.ts';
import type { TenantCall } from '../api/endpoint.ts';

@Injectable()
export class Claims {
  constructor(private readonly schemas: DeployedSchemas) {}

  /** The claims in a request's body, checked against the deployed schema, as JSON text with every digit. */
  async of({ bodyText, tenant }: TenantCall): Promise<string | undefined> {
    const body = parseJson(bodyText || '{}');
    const claims = isJsonObject(body) ? memberOf(body, 'claims') : undefined;
    if (!isJsonObject(claims)) return undefined;
    return checkClaims(await this.schemas.of(tenant), claims);
  }
}
