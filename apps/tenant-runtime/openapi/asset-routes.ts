import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { entityTag } from '#query';
import type { TenantRoute } from '../routing/route.ts';
import { revalidated } from './revalidated.ts';

const CONTENT_TYPES = {
  'swagger-ui-bundle.js': 'text/javascript; charset=utf-8',
  'swagger-ui.css': 'text/css; charset=utf-8',
};

/** Swagger UI, from the installed package. A file is read when it is first asked for. */
export function assetRoutes(): TenantRoute[] {
  return Object.entries(CONTENT_TYPES).map(([name, contentType]) => {
    let asset: { bytes: Buffer; etag: string } | undefined;
    return {
      method: 'GET',
      path: `/docs/${name}`,
      access: 'public',
      handle: async (call) => {
        const { bytes, etag } = (asset ??= await load(name));
        return revalidated(call, { etag, 'content-type': contentType }, () => bytes);
      },
    };
  });
}

async function load(name: string): Promise<{ bytes: Buffer; etag: string }> {
  const bytes = await readFile(createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`));
  return { bytes, etag: entityTag(bytes) };
}
