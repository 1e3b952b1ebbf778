import { setImmediate } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { openApiBody, openApiHead, openApiTags, type Section } from '#codegen';
import { Problem } from '#problem';
import { entityTag, Parameters } from '#query';
import { fileHoldersOf, type Schema } from '#schema';
import { EVENTS_SECTION } from '../events/events-section.ts';
import { filesSection } from '../files/files-section.ts';
import type { Call, TenantRoute } from '../routing/route.ts';
import { AUTH_SECTION } from './auth-section.ts';
import { CACHED_DOCUMENT_BYTES, SLICE_MS } from './limits.ts';
import { revalidated } from './revalidated.ts';

/** The runtime's routes that do not come from the schema. */
const SECTIONS = [AUTH_SECTION, EVENTS_SECTION];

interface Body {
  readonly bytes: Buffer;
  readonly etag: string;
}

function sectionsOf(schema: Schema): Section[] {
  return fileHoldersOf(schema).length > 0 ? [...SECTIONS, filesSection()] : SECTIONS;
}

/** The document's text after its head, in pieces. */
export function documentBody(schema: Schema, tag?: string): Iterable<string> {
  return openApiBody(schema, { sections: sectionsOf(schema), tag });
}

export function tagsOf(schema: Schema): string[] {
  return openApiTags(schema, sectionsOf(schema));
}

/** `GET /openapi.json`. All tenants on a schema share the bulk of the document, and its making. */
export function documentRoute(): TenantRoute {
  const bodies = new LRUCache<string, Body, Iterable<string>>({
    maxSize: CACHED_DOCUMENT_BYTES,
    sizeCalculation: ({ bytes }) => bytes.length,
    fetchMethod: (_key, _stale, { context }) => collect(context),
    ignoreFetchAbort: true,
  });

  return {
    method: 'GET',
    path: '/openapi.json',
    access: 'public',
    handle: async (call) => {
      const { schema, slug, version } = call.tenant;
      const tag = requestedTag(call);
      const pieces = documentBody(schema, tag);
      const { bytes, etag } = await bodies.forceFetch(`${schema.hash} ${tag ?? ''}`, { context: pieces });
      const head = openApiHead({ title: slug, version: String(version), serverUrl: serverUrl(call) });
      return revalidated(call, { etag: entityTag(head + etag) }, () => Buffer.concat([Buffer.from(head), bytes]));
    },
  };
}

/** Other tenants are served between the pieces, since hundreds of models take a second or so. */
async function collect(pieces: Iterable<string>): Promise<Body> {
  const chunks: Buffer[] = [];
  let sliceEnd = performance.now() + SLICE_MS;
  for (const piece of pieces) {
    chunks.push(Buffer.from(piece));
    if (performance.now() < sliceEnd) continue;
    await setImmediate();
    sliceEnd = performance.now() + SLICE_MS;
  }
  const bytes = Buffer.concat(chunks);
  return { bytes, etag: entityTag(bytes) };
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
