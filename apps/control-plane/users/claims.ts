import { Injectable } from '@nestjs/common';
import { parseJson, stringifyJson } from '#identity';
import type { Tenant } from '#registry';
import type { AnyCall } from '../api/endpoint.ts';

@Injectable()
export class Claims {
  /** The claims in a request's body, as JSON text with every digit that was sent. */
  of({ bodyText }: AnyCall & { readonly tenant: Tenant }): Promise<string | undefined> {
    const { claims } = parseJson(bodyText || '{}') as { claims?: Record<string, unknown> };
    return Promise.resolve(claims && stringifyJson(claims));
  }
}
