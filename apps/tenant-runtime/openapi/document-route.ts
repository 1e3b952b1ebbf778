import { LRUCache } from 'lru-cache';
import { openApiBody, openApiHead, openApiTags } from '#codegen';
import { Problem } from '#problem';
import { entityTag, Parameters } from '#query';
import type { Schema } from '#schema';
import { stringifyJson } from '#values';
import type { Call, TenantRoute } from '../routing/route.ts';
import { AUTH_SECTION } from './auth-section.ts';
import { CACHED_DOCUMENT_BYTES } from './limits.ts';
import { revalidated } from './revalidated.ts';

/** The runtime's routes that do not come from the schema. */
const SECTIONS = [AUTH_SECTION];

interface Body {
  /** JSON, from after its opening brace. */
  readonly bytes: Buffer;
  readonly etag: string;
}

export function tagsOf(schema: Schema): string[] {
  return openApiTags(schema, SECTIONS);
}

/** `GET /openapi.json`. All tenants on a schema share the bulk of the document. */
export function documentRoute(): TenantRoute {
  const bodies = new LRUCache<string, Body>({
    maxSize: CACHED_DOCUMENT_BYTES,
    sizeCalculation: ({ bytes }) => bytes.length,
  });

  function bodyOf(schema: Schema, tag: string | undefined): Body {
    const key = `${schema.hash} ${tag ?? ''}`;
    let body = bodies.get(key);
    if (!body) {
      const text = stringifyJson(openApiBody(schema, { sections: SECTIONS, tag }));
      body = { bytes: Buffer.from(text).subarray(1), etag: entityTag(text) };
      bodies.set(key, body);
    }
    return body;
  }

  return {
    method: 'GET',
    path: '/openapi.json',
    access: 'public',
    handle: (call) => {
      const { schema, slug, version } = call.tenant;
      const body = bodyOf(schema, requestedTag(call));
      const head = stringifyJson(openApiHead({ title: slug, version: String(version), serverUrl: serverUrl(call) }));
      return revalidated(call, { etag: entityTag(head + body.etag) }, () =>
        Buffer.concat([Buffer.from(`${head.slice(0, -1)},`), body.bytes]),
      );
    },
  };
}

function requestedTag({ tenant, query }: Call): string | undefined {
  const parameters = new Parameters(query);
  const tag = parameters.take('tag');
  parameters.finish();
  if (tag === undefined || tagsOf(tenant.schema).includes(tag)) return tag;
  throw new Problem('not_found', 'The document has no such tag. Give a model’s name as the schema spells it.');
}

/** Relative, so that it holds behind any proxy. A client made from the document will not send `X-Tenant`. */
function serverUrl({ prefix, headers, tenant }: Call): string {
  return prefix || headers['x-tenant'] ? `/t/${tenant.slug}` : '/';
}
